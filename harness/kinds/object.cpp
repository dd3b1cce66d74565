// Any other object: operations, a workload and a model.
#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <nlohmann/json.hpp>

#include "kinds/object_words.hpp"
#include "kinds/subject_kind.hpp"
#include "recording/call_judge.hpp"
#include "stress/episodes.hpp"

namespace bhat::kinds {
namespace {

class Object final : public SubjectKind {
 public:
  explicit Object(const SubjectInfo& subject)
      : name_(subject.name),
        shape_(*subject.shape),
        traits_(subject.traits),
        is_its_own_model_(subject.is_its_own_model),
        is_a_lock_(subject.is_a_lock) {}

  [[nodiscard]] std::vector<int> reader_counts(const RunOptions& options,
                                               std::size_t /*cpus*/) const override {
    if (!options.payloads.empty() || !options.readers.empty())
      throw Error("{} is not an ACM, so it has no payload, and sets its own threads", name_);
    return {shape_.threads - 1};
  }

  // The others count on a writer that can go on alone, and on an object that outlasts a few calls.
  [[nodiscard]] bool takes(Stress stress) const override {
    using enum Stress;
    return std::ranges::count(std::array{sequential, stalls, laps, fresh, values, ageing, stepping, effects},
                              stress) == 0;
  }

  void complete(Setting& setting, Random& random, bool brief) const override {
    setting.calls = std::min({shape_.max_length, random.among({2, 4, 8, 64, 64}), brief ? 2 : 64});
    if (setting.stress == Stress::progress) {
      setting.lap = 1;
      setting.calls = shape_.max_length;
      // Slow calls are likelier to be stopped in.
      setting.writer.pressure = setting.reader.pressure = Pressure::flushes;
    }
    rotate_cpus(setting, random);
  }

  [[nodiscard]] bool fits(const Setting& setting) const override {
    return setting.calls > 0 && setting.writers == 1 && setting.batch == 0 &&
           threads(setting) == shape_.threads;
  }

  std::unique_ptr<stress::Driver> driver(const abi::Subject& subject, void* object,
                                         recording::RoundLogs& logs) const override {
    return std::make_unique<stress::Episodes>(*subject.object, object, logs.calls);
  }

  Tally collect(const recording::RoundLogs& logs, const Setting& setting, History& history) const override {
    history = recording::history_of(shape_, logs.calls.calls_of(logs.calls.episode_count - 1, 0));
    Tally tally = logs.calls.tally();
    for (const recording::ThreadLog& log : logs.of(setting)) tally.deeds += log.deeds;
    return tally;
  }

  Check check(const recording::RoundLogs& logs, const Setting& /*setting*/, History& history,
              std::function<void(Stamp)> in_worker) const override {
    return [this, &log = logs.calls, &history, in_worker = std::move(in_worker)](Stamp skew) {
      in_worker(skew);
      const recording::CallLog::Judgement& judgement = log.judgement;
      history = recording::history_of(shape_, log.calls_of(judgement.episode, skew));
      if (judgement.outcome == Outcome::holds) return Verdict::holds();
      if (judgement.outcome == Outcome::inconclusive) return Verdict::inconclusive(judgement.sentence.get());
      const auto operations = std::span(judgement.operations).first(judgement.count);
      Witness witness =
          make_witness(history, {operations.begin(), operations.end()},
                       judgement.culprit ? std::optional(operations[*judgement.culprit]) : std::nullopt);
      witness.sentence = judgement.sentence.get();
      if (shape_.variants > 1)
        witness.sentence +=
            fmt::format(" The object is variant {}.", log.episodes[judgement.episode].variant);
      return Verdict::violated({judgement.kind, std::move(witness)});
    };
  }

  void judge_in_worker(const abi::Subject& subject, recording::RoundLogs& logs, Stamp skew,
                       std::atomic<std::uint64_t>& heartbeat) const override {
    recording::CallLog::Judgement& judgement = logs.calls.judgement;
    judgement.outcome = Outcome::holds;
    recording::CallJudge judge(*subject.object, true);
    for (std::size_t at = 0; at < logs.calls.episode_count && judgement.outcome != Outcome::violated;
         ++at, ++heartbeat) {
      const Verdict verdict = judge.judge(logs.calls.episodes[at].variant, logs.calls.calls_of(at, skew));
      if (verdict.outcome() < judgement.outcome) continue;
      judgement.outcome = verdict.outcome();
      judgement.episode = at;
      judgement.sentence.set(verdict.reason());
      if (const Violation* violation = verdict.violation()) {
        judgement.kind = violation->kind;
        judgement.sentence.set(violation->witness.sentence);
        // Of one that is too long to keep, those up to the culprit.
        const std::vector<Operation>& operations = violation->witness.operations;
        const std::size_t culprit = violation->witness.culprit.value_or(0);
        const std::size_t first = culprit - std::min(culprit, judgement.operations.size() - 1);
        judgement.culprit = culprit - first;
        judgement.count = std::min(operations.size() - first, judgement.operations.size());
        std::copy_n(operations.begin() + first, judgement.count, judgement.operations.begin());
      }
    }
  }

  [[nodiscard]] std::optional<Violation> other_fault(std::span<const recording::ThreadLog> /*logs*/,
                                                     const Setting& setting, const History& /*history*/,
                                                     const stress::Findings* waits) const override {
    if (!breaks_a_claim(waits, traits_, setting)) return std::nullopt;
    return Violation{Kind::blocked,
                     {fmt::format("It claims never to wait, but a call by thread {} could not finish while "
                                  "one by thread {} was frozen.",
                                  waits->last_wait.waiting.thread, waits->last_wait.frozen.thread)}};
  }

  [[nodiscard]] bool is_too_long_to_show(const History& history) const override {
    return count_operations(history) > recording::kMostCallsShown;
  }

  [[nodiscard]] std::string why_no_pass(const RunResult& result) const override {
    const Tally& total = result.total;
    if (std::string why = why_too_little_succeeded(total.answers, is_a_lock_); !why.empty()) return why;
    if (total.coverage.meetings >= kLeastMeetings) return "";
    return fmt::format("calls overlapped on {}, and a pass needs {}",
                       show_count(total.coverage.meetings, "object"), kLeastMeetings);
  }

  [[nodiscard]] Words words(const Tally& total) const override {
    std::vector<Row> more;
    for (std::string& line : bhat::describe(total.answers))
      more.push_back({more.empty() ? "results" : "", printable(line, 200)});
    if (is_its_own_model_ && more.empty())
      more.push_back({"not tried", "any result, since no call returns one"});
    if (is_its_own_model_) more.push_back({"model", kItsOwnModel});
    const auto has_failed = [](const auto& one) {
      return (one.second & kMayFail) != 0 &&
             (one.second & (bit_of(Answer::falsehood) | bit_of(Answer::nil))) != 0;
    };
    if (std::ranges::any_of(total.answers, has_failed))
      more.push_back({"not tried", "whether a call was right to fail, wherever its model lets it"});
    return {fmt::format("{} on {}", show_count(total.calls, "call"),
                        show_count(total.deeds[Deed::new_objects], "object")),
            fmt::format("{} overlapped another, {} none", show_count(overlaps(total.coverage), "call"),
                        show_count(total.coverage.overlapping[0])),
            "thread 0", "another thread", more};
  }

  [[nodiscard]] std::array<Role, 2> roles() const override {
    return {{{"first thread", "call"}, {"other thread", "call"}}};
  }

  void add_facts(Json& subject) const override {
    subject["threads"] = shape_.threads;
    subject["is_its_own_model"] = is_its_own_model_;
  }

 private:
  std::string name_;
  abi::Shape shape_;
  abi::Traits traits_;
  bool is_its_own_model_;
  bool is_a_lock_;
};

}  // namespace

std::unique_ptr<SubjectKind> object_kind(const SubjectInfo& subject) {
  return std::make_unique<Object>(subject);
}

}  // namespace bhat::kinds
