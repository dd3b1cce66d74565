// A latest-value buffer: writers, and readers.
#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <nlohmann/json.hpp>

#include <numeric>

#include "kinds/acm_words.hpp"
#include "kinds/subject_kind.hpp"
#include "recording/collect.hpp"
#include "recording/value_table.hpp"
#include "stress/instruction.hpp"

namespace bhat::kinds {
namespace {

using ThreadLogs = std::span<const recording::ThreadLog>;

// From the log, since a history leaves out the reads that answered busy. Progress rounds have no long bursts.
Operation operation_at(ThreadLogs logs, const Setting& setting, stress::Wait::Place place) {
  const recording::ThreadLog& log = logs[place.thread];
  const recording::Span span = log.spans.at(place.burst);
  const Stamp origin = logs[kWriter].spans[0].begin;
  const bool writes = is_writer(setting, place.thread);
  const Value value = log.value_at(place.burst, writes);
  const Action action = writes ? Action::write : Action::read;
  return {place.thread,      action,     value < 0 ? kNil : value, span.begin - origin,
          span.end - origin, place.burst};
}

class Acm final : public SubjectKind {
 public:
  explicit Acm(const SubjectInfo& subject)
      : name_(subject.name),
        traits_(subject.traits),
        claims_(subject.claims),
        has_single_calls_(subject.has_single_calls),
        max_writers_(subject.max_writers),
        max_writes_(subject.max_writes) {}

  [[nodiscard]] int max_readers() const override { return traits_.max_readers; }
  // Each needs a write of its own. Those two stressors count on the order of the writes.
  [[nodiscard]] int most_writers(Stress stress) const override {
    return stress == Stress::values || stress == Stress::ageing
               ? 1
               : static_cast<int>(std::min<std::uint64_t>(max_writers_, max_writes_));
  }
  [[nodiscard]] bool can_be_timed() const override { return true; }
  [[nodiscard]] bool takes(Stress stress) const override {
    if (stress == Stress::stepping) return has_single_calls_ && stress::can_step();
    return has_single_calls_ || (stress != Stress::values && stress != Stress::effects);
  }

  [[nodiscard]] std::vector<std::string> left_out() const override {
    std::vector<std::string> parts;
    if (!has_single_calls_) {
      parts.emplace_back("values, stepping and effects, for which it must be built again");
    } else if (!stress::can_step()) {
      parts.emplace_back("stepping, which needs x86-64 and its trap flag");
    }
    if (!can_judge_repeats())
      parts.emplace_back("writing one value twice, since its reads could not be judged");
    if (claims_.read_waits_for_write && traits_.max_readers > 1)
      parts.emplace_back("whether a write wakes every reader; one is taken to be enough");
    if (const std::string hint = hint_at_max_writers(max_writes_, max_writers_); !hint.empty())
      parts.push_back("several writers. " + hint);
    return parts;
  }

  void complete(Setting& setting, Random& random, bool /*brief*/) const override {
    if (setting.values == Values::repeating && !can_judge_repeats()) setting.values = Values::distinct;
    const int room = std::min(recording::RoundLogs::most_threads(setting.payload), kMaxReaders + 1);
    setting.writers = std::min(setting.writers, room - 1);
    setting.readers = std::min(setting.readers, room - setting.writers);
    setting.victim = std::min(setting.victim, threads(setting) - 1);
    if (setting.writers == 1) return;
    setting.fresh = true;  // Which value was written last in the round before is not known.
    rotate_cpus(setting, random);
  }

  [[nodiscard]] bool fits(const Setting& setting) const override {
    return setting.calls == 0 && setting.batch == 0 && setting.writers <= most_writers(setting.stress) &&
           (setting.writers == 1 || (setting.fresh && setting.age == 0 && setting.values == Values::usual)) &&
           takes(setting.stress) && threads(setting) <= recording::RoundLogs::most_threads(setting.payload);
  }

  [[nodiscard]] std::vector<int> reader_counts(const RunOptions& options, std::size_t cpus) const override {
    const int most = std::min(traits_.max_readers, kMaxReaders);
    for (const int readers : options.readers) {
      if (readers > kMaxReaders) throw Error("{} readers are past bhat's limit of {}", readers, kMaxReaders);
      if (readers < 1 || readers > most)
        throw Error("{} takes at most {} (its max_readers), not {}", name_, show_count(most, "reader"),
                    readers);
    }
    if (!options.readers.empty()) return options.readers;
    // Crowds that share a few CPUs are slow, so past eight only the limit itself is tried.
    std::vector<int> counts(std::min(most, std::max(8, static_cast<int>(cpus) - 1)));
    std::iota(counts.begin(), counts.end(), 1);
    if (counts.back() < most) counts.push_back(most);
    return counts;
  }

  Tally collect(const recording::RoundLogs& logs, const Setting& setting, History& history) const override {
    return recording::collect(logs.of(setting), setting, history);
  }

  Check check(const recording::RoundLogs& /*logs*/, const Setting& setting, History& history,
              std::function<void(Stamp)> /*in_worker*/) const override {
    Check usual = check_of(history, spec_of(traits_.guarantee));
    if (setting.values == Values::usual) return usual;
    return [usual, setting](Stamp skew) {
      const Verdict verdict = usual(skew);
      return verdict.violation() != nullptr ? with_values_described(verdict, recording::ValueTable(setting))
                                            : verdict;
    };
  }

  [[nodiscard]] std::optional<Violation> other_fault(ThreadLogs logs, const Setting& setting,
                                                     const History& history,
                                                     const stress::Findings* waits) const override {
    if (!breaks_a_claim(waits, traits_, setting)) return find_overrun(logs, setting, "read");
    const stress::Wait& wait = waits->last_wait;
    return blocked(is_writer(setting, wait.waiting.thread) ? "writer" : "reader", history,
                   operation_at(logs, setting, wait.waiting), operation_at(logs, setting, wait.frozen));
  }

  [[nodiscard]] std::string why_no_pass(const RunResult& result) const override {
    const Tally& total = result.total;
    if (total.reads == 0 && total.busy > 0) return "every read answered busy";
    if (total.coverage.meetings < kLeastMeetings)
      return fmt::format("reads overlapped {}, and a pass needs {}",
                         show_count(total.coverage.meetings, "different write"), kLeastMeetings);
    return total.advances == 0 ? "no read ever returned a new value"
                               : why_writers_are_untested(result, "writes");
  }

  [[nodiscard]] Words words(const Tally& total) const override {
    const auto& [none, one, several] = total.coverage.overlapping;
    return {fmt::format(
                "{}, {}{}", show_count(total.writes, "write"), show_count(total.reads, "read"),
                total.busy > 0 ? fmt::format(", {} more that answered busy", show_count(total.busy)) : ""),
            fmt::format("{} overlapped one write, {} several, {} none (a burst counts once)",
                        show_count(one, "read"), show_count(several), show_count(none)),
            max_writers_ > 1 ? "a writer" : "the writer",
            "a reader",
            {{"writes met",
              max_writers_ > 1 ? show_count(total.writers_met, "time") + ", on new objects only" : ""}}};
  }

  void add_facts(Json& subject) const override { subject["max_writers"] = max_writers_; }

 private:
  // Which of two equal values a read got is known only if it overlaps no write, and may not be stale.
  [[nodiscard]] bool can_judge_repeats() const {
    return traits_.guarantee != Guarantee::monotonic && !claims_.read_waits_for_write;
  }

  std::string name_;
  abi::Traits traits_;
  abi::Claims claims_;
  bool has_single_calls_;
  int max_writers_;
  std::uint64_t max_writes_;
};

}  // namespace

std::unique_ptr<SubjectKind> acm_kind(const SubjectInfo& subject) { return std::make_unique<Acm>(subject); }

}  // namespace bhat::kinds
