// A ring or a queue: producers, which count as writers, and consumers, which count as readers.
#include <bhat/error.hpp>

#include <nlohmann/json.hpp>

#include <numeric>
#include <utility>

#include "kinds/queue_verdict.hpp"
#include "kinds/subject_kind.hpp"
#include "recording/collect.hpp"
#include "stress/instruction.hpp"
#include "stress/queue_driver.hpp"

namespace bhat::kinds {
namespace {

using recording::RoundLogs;

constexpr std::uint64_t kMostBytesInside = std::uint64_t{1} << 26;
constexpr std::uint32_t kMostBytesInABatch = 32768;

// Its first operation.
Operation first_of_burst(const History& history, stress::Wait::Place place) {
  const Lane& lane = history.lanes.at(place.thread);
  const Burst& burst = lane.bursts.at(place.burst);
  std::uint64_t index = 0;
  for (const Burst& earlier : std::span(lane.bursts).first(place.burst)) index += earlier.size;
  return {lane.thread, burst.action, lane.values[index], burst.begin, burst.end, index};
}

// The history has nothing of the rounds before, which left the queue empty.
Verdict with_old_value_explained(const Verdict& verdict, Value last_before) {
  Violation violation = *verdict.violation();
  Witness& witness = violation.witness;
  const Operation& culprit = witness.operations.at(witness.culprit.value());
  if (witness.operations.size() > 1 || culprit.action != Action::dequeue || culprit.value < 1 ||
      culprit.value > last_before)
    return verdict;
  witness.sentence =
      fmt::format("{} was repeated: it was popped, though the queue had been drained since it was pushed.",
                  culprit.value);
  return Verdict::violated(std::move(violation));
}

class QueueKind final : public SubjectKind {
 public:
  explicit QueueKind(SubjectInfo subject) : subject_(std::move(subject)) {}

  [[nodiscard]] int max_readers() const override { return subject_.traits.max_readers; }
  [[nodiscard]] int most_writers(Stress stress) const override {
    return stress == Stress::ageing ? 1 : subject_.max_writers;
  }
  [[nodiscard]] bool can_be_timed() const override { return true; }

  [[nodiscard]] std::vector<int> reader_counts(const RunOptions& options,
                                               std::size_t /*cpus*/) const override {
    for (const int readers : options.readers) {
      if (readers < 1 || readers > max_readers())
        throw Error("{} takes at most {} (its max_consumers, or bhat's limit), not {}", subject_.name,
                    show_count(max_readers(), "consumer"), readers);
    }
    std::vector<int> counts(max_readers());
    std::iota(counts.begin(), counts.end(), 1);
    return options.readers.empty() ? counts : options.readers;
  }

  // A queue holds many values, so a large size makes it slow to construct.
  [[nodiscard]] bool is_usual_payload(std::uint32_t payload) const override {
    const std::size_t at = std::ranges::find(subject_.payloads, payload) - subject_.payloads.begin();
    return at == 0 || (payload < kLargePayload && subject_.sizes.at(at) <= kMostBytesInside / 4 &&
                       queue_.capacity <= kMostBytesInside / 4 / payload);
  }

  [[nodiscard]] bool takes(Stress stress) const override {
    return stress == Stress::stepping ? stress::can_step() : stress != Stress::values;
  }

  [[nodiscard]] std::vector<std::string> left_out() const override {
    std::vector<std::string> parts = limits_of_the_check(queue_);
    if (!stress::can_step()) parts.insert(parts.begin(), "stepping, which needs x86-64 and its trap flag");
    return parts;
  }

  void complete(Setting& setting, Random& random, bool brief) const override {
    const int room = RoundLogs::most_threads(setting.payload);
    setting.writers = std::min(setting.writers, room - 1);
    setting.readers = std::min(setting.readers, room - setting.writers);
    setting.victim = std::min(setting.victim, threads(setting) - 1);
    if (threads(setting) > 2) rotate_cpus(setting, random);
    lengthen_bursts(setting, random);
    choose_batch(setting, random);
    choose_fill(setting, random, brief);
    if (setting.stress == Stress::ageing) setting.lap = 0;
    if (setting.stress == Stress::laps) fit_lap(setting, random);
  }

  void complete_for_timing(Setting& setting) const override { setting.batch = 1; }

  [[nodiscard]] bool fits(const Setting& setting) const override {
    return setting.batch > 0 && setting.calls == 0 && takes(setting.stress) &&
           setting.values == Values::usual && setting.writers <= subject_.max_writers &&
           setting.readers <= max_readers() &&
           threads(setting) <= RoundLogs::most_threads(RoundLogs::buffer_size(setting));
  }

  std::unique_ptr<stress::Driver> driver(const abi::Subject& /*subject*/, void* /*object*/,
                                         RoundLogs& logs) const override {
    return std::make_unique<stress::QueueDriver>(logs);
  }

  Tally collect(const RoundLogs& logs, const Setting& setting, History& history) const override {
    Tally tally = recording::collect_queue(logs.of(setting), setting, history);
    history.contract = contract_of(queue_);
    // Past its capacity, a push that succeeds shows nothing of what is inside.
    if (queue_.overwrites) tally.deepest = std::min(tally.deepest, queue_.capacity);
    return tally;
  }

  Check check(const RoundLogs& logs, const Setting& setting, History& history,
              std::function<void(Stamp)> /*in_worker*/) const override {
    return [&logs, setting, &history, allowed = Stamp{0}](Stamp skew) mutable {
      allow_for_skew(history, skew - std::exchange(allowed, skew));
      for (int thread = 0; thread < threads(setting); ++thread) {
        const recording::ThreadLog& log = logs.by_thread[thread];
        if (log.miscounted) return Verdict::violated(miscount(thread, is_writer(setting, thread)));
      }
      const Verdict verdict = judge_queue(history);
      if (verdict.violation() != nullptr)
        return with_old_value_explained(verdict, logs.by_thread[kWriter].before * setting.writers);
      return logs.left_undrained
                 ? Verdict::inconclusive("a round's log had no room for the queue to be drained")
                 : verdict;
    };
  }

  [[nodiscard]] std::optional<Violation> other_fault(std::span<const recording::ThreadLog> logs,
                                                     const Setting& setting, const History& history,
                                                     const stress::Findings* waits) const override {
    if (!breaks_a_claim(waits, subject_.traits, setting)) return find_overrun(logs, setting, "pop");
    const stress::Wait& wait = waits->last_wait;
    return blocked(is_writer(setting, wait.waiting.thread) ? "producer" : "consumer", history,
                   first_of_burst(history, wait.waiting), first_of_burst(history, wait.frozen));
  }

  [[nodiscard]] std::string why_no_pass(const RunResult& result) const override {
    const Tally& total = result.total;
    if (total.writes == 0) return "every push was refused";
    if (total.fulls > 0 && !queue_.can_refuse && !queue_.pushes_batches)
      return fmt::format("it declares that no push is refused, but {} were", show_count(total.fulls));
    if (total.fulls > 0 && queue_.overwrites && total.writes <= total.reads)
      return "it declares that it overwrites, but it refused pushes and overwrote nothing";
    if (total.coverage.meetings < kLeastMeetings)
      return fmt::format("pops overlapped {}, and a pass needs {}", count_pushes(total.coverage.meetings),
                         kLeastMeetings);
    if (total.deepest < queue_.capacity)
      return fmt::format("its capacity of {} was never reached; the most that it was known to hold is {}",
                         queue_.capacity, total.deepest);
    if (result.by_readers.upper_bound(1) != result.by_readers.end() &&
        total.readers_met < kLeastMeetingsOfPeers)
      return fmt::format("pops overlapped each other {}, and a pass needs {}",
                         show_count(total.readers_met, "time"), kLeastMeetingsOfPeers);
    return why_writers_are_untested(result, "pushes");
  }

  [[nodiscard]] std::array<Role, 2> roles() const override {
    return {{{"producer", "push"}, {"consumer", "pop"}}};
  }

  [[nodiscard]] Words words(const Tally& total) const override {
    std::string overlap = fmt::format("pops met {}", count_pushes(total.coverage.meetings));
    if (subject_.max_writers > 1)
      overlap += fmt::format("; pushes met each other {}", show_count(total.writers_met, "time"));
    if (max_readers() > 1)
      overlap += fmt::format("; pops met each other {}", show_count(total.readers_met, "time"));
    return {fmt::format("{} pushed, {} popped", show_count(total.writes, "value"), show_count(total.reads)),
            overlap + " (a burst counts once)",
            subject_.max_writers > 1 ? "a producer" : "the producer",
            max_readers() > 1 ? "a consumer" : "the consumer",
            {{"full", seen_full(total)},
             {"empty", "seen " + show_count(total.empties, "time")},
             {"checked as", how_it_is_checked(queue_)}}};
  }

  void add_facts(Json& subject) const override {
    subject["max_writers"] = subject_.max_writers;
    subject["contract"] = to_text(contract_of(queue_));
  }

 private:
  static std::string count_pushes(std::uint64_t count) {
    return show_count(count) + (count == 1 ? " push" : " different pushes");
  }

  [[nodiscard]] std::string seen_full(const Tally& total) const {
    const std::string held =
        total.deepest > 0 ? fmt::format("; it held {} at once", show_count(total.deepest, "value")) : "";
    if (total.fulls > 0) return fmt::format("seen {}{}", show_count(total.fulls, "time"), held);
    if (queue_.overwrites && total.writes > total.reads)
      return fmt::format("it overwrote {}{}", show_count(total.writes - total.reads, "value"), held);
    return "never seen, since no push was refused" + held;
  }

  // Order shows inside a burst too, so a queue needs fewer rounds of single calls than an ACM.
  static void lengthen_bursts(Setting& setting, Random& random) {
    using enum Stress;
    if (std::ranges::count(std::array{bursts, stalls, pressure, preemption, migration}, setting.stress) ==
            0 ||
        random.one_in(2))
      return;
    for (Habit* habit : {&setting.writer, &setting.reader})
      habit->burst = std::max(habit->burst, random.among({16U, 64U, 1024U}));
  }

  void choose_batch(Setting& setting, Random& random) const {
    setting.batch = 1;
    if ((!queue_.pushes_batches && !queue_.pops_batches) || setting.stress == Stress::ageing ||
        random.one_in(3))
      return;
    const auto past_capacity = static_cast<std::uint32_t>(
        std::min<std::uint64_t>(queue_.capacity > 0 ? queue_.capacity + 2 : 300, 4096));
    setting.batch = setting.stress == Stress::stepping ? random.between(2, 3)
                                                       : random.among({2U, 3U, 7U, 33U, past_capacity});
    setting.batch = std::clamp(kMostBytesInABatch / setting.payload, 1U, setting.batch);
    // A burst counts values, so these make about as many calls as before.
    for (Habit* habit : {&setting.writer, &setting.reader})
      habit->burst = std::max(habit->burst, random.one_in(2) ? 2 * setting.batch : setting.batch);
  }

  // Filling stops at the first refusal, so it aims past the capacity.
  void choose_fill(Setting& setting, Random& random, bool brief) const {
    using enum Stress;
    const bool small = brief || setting.stress == stepping || setting.stress == fresh;
    const std::uint64_t unstated =
        (std::uint64_t{1} << random.between(1, small ? 4 : random.among({8U, 8U, 12U, 12U, 12U, 17U}))) +
        random.between(0, 2);
    const std::uint64_t stated = queue_.capacity;
    const bool affordable =
        stated > 0 &&
        (stated <= 4096 ||
         (!small && random.one_in(static_cast<std::uint32_t>(std::min<std::uint64_t>(stated / 4096, 8)))));
    std::uint64_t fill =
        affordable ? random.among({stated - 1, stated, stated + 1, 2 * stated + 2, stated + unstated})
                   : unstated;
    if (setting.stress == ageing) fill = stated > 0 ? stated + 1 : 4096;
    // A push that waits for room would upset the turns.
    if (setting.stress == stepping && !queue_.can_refuse && !queue_.overwrites)
      fill = std::min(fill, stated > 0 ? stated : 1);
    const std::uint64_t by_memory = std::max(kMostBytesInside / setting.payload,
                                             std::min(stated + 1, 4 * kMostBytesInside / setting.payload));
    setting.fill = static_cast<std::uint32_t>(
        std::min<std::uint64_t>({fill, by_memory, stress::QueueDriver::deepest_fill(setting)}));

    const bool can_take_turns =
        std::ranges::count(std::array{bursts, pacing, fresh, preemption, migration}, setting.stress) > 0;
    setting.refills = setting.stress == ageing || (can_take_turns && random.one_in(3));
    if (!setting.refills && random.one_in(3)) setting.fill = 0;
  }

  // With no other thread on the victim's side, the values cannot go round while it stands still.
  void fit_lap(Setting& setting, Random& random) const {
    const bool has_peer = (is_writer(setting, setting.victim) ? setting.writers : setting.readers) > 1;
    const std::uint64_t most = has_peer              ? kMostBytesInside / 4 / setting.payload
                               : queue_.capacity > 0 ? queue_.capacity
                                                     : 1U << random.between(1, 12);
    while (setting.lap > std::min<std::uint64_t>(most, 1U << 16) && setting.lap > 1) setting.lap /= 2;
  }

  SubjectInfo subject_;
  abi::Queue queue_ = *subject_.queue;
};

}  // namespace

std::unique_ptr<SubjectKind> queue_kind(const SubjectInfo& subject) {
  return std::make_unique<QueueKind>(subject);
}

}  // namespace bhat::kinds
