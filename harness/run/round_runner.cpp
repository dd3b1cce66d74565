#include "run/round_runner.hpp"

#include <bhat/error.hpp>

#include <spdlog/spdlog.h>

#include "recording/collect.hpp"
#include "run/judge.hpp"

namespace bhat::run {
namespace {

// From the log, since a history leaves out the reads that answered busy. Progress rounds have no long
// bursts.
Operation operation_at(std::span<const recording::ThreadLog> thread_logs, stress::Wait::Place place) {
  const recording::ThreadLog& thread_log = thread_logs[place.thread];
  const recording::Span span = thread_log.spans.at(place.burst);
  const Stamp origin = thread_logs[kWriter].spans[0].begin;
  const bool writes = place.thread == kWriter;
  const Value value =
      writes ? thread_log.before + 1 + static_cast<Value>(place.burst) : thread_log.values.at(place.burst);
  return {place.thread,
          writes ? Action::write : Action::read,
          value < 0 ? kNil : value,
          span.begin - origin,
          span.end - origin,
          place.burst};
}

std::optional<Violation> overrun(std::span<const recording::ThreadLog> thread_logs, std::size_t payload) {
  for (std::size_t thread = 1; thread < thread_logs.size(); ++thread) {
    const auto guard = thread_logs[thread].guard(payload);
    const auto last = std::find_if(guard.rbegin(), guard.rend(),
                                   [](std::byte byte) { return byte != recording::ThreadLog::kUntouched; });
    if (last == guard.rend()) continue;
    return Violation{
        Kind::corrupt,
        {fmt::format("A read by thread {} wrote past the end of its {}-byte output, as far as byte {}.",
                     thread, payload, payload + (guard.rend() - last) - 1)}};
  }
  return std::nullopt;
}

}  // namespace

RoundRunner::RoundRunner(const Loader& loader, const Topology& topology, const RunOptions& options)
    : logical_only_(options.logical_clock),
      hang_timeout_(options.hang_timeout),
      skew_tracker_(
          counter(),
          [&topology](int first, int second) { return measure_hand_offs(topology, first, second); }),
      worker_(loader, topology, options.hang_timeout),
      subject_(worker_.info()) {}

Tally RoundRunner::collect(const Setting& setting) {
  const auto thread_logs = std::span(worker_.shared().thread_logs).first(threads(setting));
  if (!subject_.shape) return recording::collect(thread_logs, setting.payload, history_);
  const recording::CallLog& log = worker_.shared().calls;
  history_ = recording::history_of(*subject_.shape, log.calls_of(log.episode_count - 1, 0));
  Tally tally = log.tally();
  for (const recording::ThreadLog& thread_log : thread_logs) tally.deeds += thread_log.deeds;
  return tally;
}

Verdict RoundRunner::judge_episodes(Stamp skew) {
  if (const auto failure = worker_.run({.setting = last_, .judge_with_skew = skew}))
    throw Error("its model {}", failure->death ? "died of " + describe(*failure->death) : "hung");
  const supervision::Judgement& judgement = worker_.shared().judgement;
  history_ = recording::history_of(*subject_.shape, worker_.shared().calls.calls_of(judgement.episode, skew));
  if (judgement.outcome == Outcome::holds) return Verdict::holds();
  if (judgement.outcome == Outcome::inconclusive) return Verdict::inconclusive(judgement.sentence.get());
  const auto operations = std::span(judgement.operations).first(judgement.count);
  Witness witness =
      make_witness(history_, {operations.begin(), operations.end()},
                   judgement.culprit ? std::optional(operations[*judgement.culprit]) : std::nullopt);
  witness.sentence = judgement.sentence.get();
  if (subject_.shape->variants > 1)
    witness.sentence +=
        fmt::format(" The object is variant {}.", worker_.shared().calls.episodes[judgement.episode].variant);
  return Verdict::violated({judgement.kind, std::move(witness)});
}

RoundResult RoundRunner::submit(const supervision::Request& request) {
  const std::optional<supervision::WorkerFailure> failure = worker_.run(request);
  RoundResult result{.tally = collect(request.setting), .logical = request.logical};
  if (failure) {
    result.verdict = judge_failure(history_, *failure, hang_timeout_);
    result.pinned = request.setting.pinned;
    result.fatal = true;
    result.of_last_object =
        failure->phase == supervision::Phase::leaving || failure->phase == supervision::Phase::destroying;
    result.death = failure->death;
  } else {
    result.tally.seconds = worker_.shared().reply.seconds;
    result.pinned = worker_.shared().reply.pins_held;
  }
  return result;
}

RoundResult RoundRunner::run(const Setting& setting) {
  const Stamp start = detail::read_counter();
  RoundResult result = run_and_judge(setting);
  if (detail::read_counter() < start) result.verdict = distrust_stamps(std::move(result.verdict));
  return result;
}

RoundResult RoundRunner::run_and_judge(const Setting& setting) {
  last_ = setting;
  if (logical_only_) skew_tracker_.note_logical_round("it was asked for");
  const std::optional<Stamp> skew =
      logical_only_ ? std::nullopt : skew_tracker_.before_round(cpus_of(setting));
  const std::uint64_t waits = findings().writer.waited + findings().reader.waited;

  RoundResult result = submit({.setting = setting, .logical = !skew});
  if (result.fatal) {
    allow_for_skew(history_, skew.value_or(0));
    return result;
  }
  // Its stamps can brush against each other, but its operations never meet.
  if (setting.stress == Stress::sequential) result.tally.coverage.meetings = 0;
  if (result.tally.deeds[Deed::laps] > 0) result.tally.longest_lap = setting.lap;
  const auto measure_again = [&]() -> std::optional<Stamp> {
    if (!skew) return 0;
    return result.pinned ? skew_tracker_.after_round(cpus_of(setting)) : std::nullopt;
  };
  result.verdict =
      subject_.shape
          ? judge([&](Stamp allowed) { return judge_episodes(allowed); }, skew.value_or(0), measure_again)
          : judge(history_, spec_of(subject_.traits.guarantee), skew.value_or(0), measure_again);
  result.saw_wait = findings().writer.waited + findings().reader.waited > waits;
  if (result.saw_wait && result.verdict.outcome() == Outcome::holds) {
    if (auto violation = broken_claim()) result.verdict = Verdict::violated(std::move(*violation));
  }
  if (result.verdict.outcome() == Outcome::holds) {
    if (auto violation =
            overrun(std::span(worker_.shared().thread_logs).first(threads(setting)), setting.payload)) {
      result.verdict = Verdict::violated(std::move(*violation));
    }
  }
  spdlog::debug("{}: {}: {} operations, {} overlaps: {}", subject_.name, describe(setting),
                operations(result.tally), overlaps(result.tally.coverage), name(result.verdict.outcome()));
  return result;
}

RoundResult RoundRunner::retire() {
  if (!logical_only_) skew_tracker_.after_round(cpus_of(last_));
  return submit({.setting = last_, .retire = true});
}

std::optional<Violation> RoundRunner::broken_claim() const {
  const stress::Wait& wait = findings().last_wait;
  const bool writer = wait.waiting.thread == kWriter;
  const bool claimed = writer ? subject_.traits.writer_never_waits : subject_.traits.reader_never_waits;
  if (!claimed || (writer ? findings().writer : findings().reader).waited < stress::Findings::kToConvict)
    return std::nullopt;
  const auto& thread_logs = worker_.shared().thread_logs;
  return explain_wait(history_, operation_at(thread_logs, wait.frozen),
                      operation_at(thread_logs, wait.waiting));
}

}  // namespace bhat::run
