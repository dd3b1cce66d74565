#include "run/round_runner.hpp"

#include <bhat/error.hpp>

#include <spdlog/spdlog.h>

#include "kinds/acm_words.hpp"
#include "run/judge.hpp"
#include "run/places.hpp"

namespace bhat::run {
namespace {

// A mailbox's read would have waited for a new value.
bool has_a_repeated_read(const History& history) {
  return std::ranges::any_of(history.lanes, [](const Lane& lane) {
    return !lane.bursts.empty() && lane.bursts[0].action == Action::read &&
           std::ranges::adjacent_find(lane.values) != lane.values.end();
  });
}

}  // namespace

RoundRunner::RoundRunner(const Loader& loader, const Topology& topology, const RunOptions& options)
    : logical_only_(options.logical_clock),
      hang_timeout_(options.hang_timeout),
      go_on_(options.go_on),
      skew_tracker_(
          counter(),
          [&topology](int first, int second) { return measure_hand_offs(topology, first, second); }),
      worker_(loader, topology, options.hang_timeout),
      subject_(worker_.info()),
      lines_({worker_.shared().modules.begin(),
              worker_.shared().modules.begin() + worker_.shared().module_count}) {}

void RoundRunner::judge_in_worker(Stamp skew) {
  if (const auto failure = worker_.run({.setting = last_, .judge_with_skew = skew}))
    throw Error("its model {}",
                failure->death ? "died of " + describe(*failure->death)
                : subject_.is_its_own_model
                    ? "is the object run alone, which hung; if a call can wait for another, give it a Model"
                    : "hung");
}

RoundResult RoundRunner::submit(const supervision::Request& request) {
  const std::optional<supervision::WorkerFailure> failure = worker_.run(request, go_on_);
  RoundResult result{.tally = kind_->collect(worker_.shared().logs, request.setting, history_),
                     .logical = request.logical,
                     .retired = request.retire};
  for (int thread = 0; thread < threads(request.setting); ++thread)
    result.worked[thread] = worker_.shared().logs.by_thread[thread].side.steps >= 2;
  if (failure) {
    result.verdict = judge_failure(history_, *failure, hang_timeout_);
    result.pinned = request.setting.pinned;
    result.fatal = true;
    result.of_last_object =
        failure->phase == supervision::Phase::leaving || failure->phase == supervision::Phase::destroying;
    result.death = failure->death;
    result.abandoned = failure->abandoned;
    result.in_constructor = failure->phase == supervision::Phase::constructing;
    if (result.verdict.violation() != nullptr)
      result.places = places_of_failure(worker_.shared(), *failure, lines_);
  } else {
    result.tally.seconds = worker_.shared().reply.seconds;
    result.pinned = worker_.shared().reply.pins_held;
    result.cpu_time = worker_.shared().reply.cpu_time;
  }
  return result;
}

std::vector<Turn> RoundRunner::turns() const {
  const stress::TurnLog& log = worker_.shared().turns;
  std::vector<Turn> turns(last_.stress == Stress::stepping ? std::min(log.made_count, log.made.size()) : 0);
  std::ranges::transform(std::span(log.made).first(turns.size()), turns.begin(),
                         &stress::TurnLog::Made::turn);
  return turns;
}

std::vector<Step> RoundRunner::trace() { return places_of_turns(worker_.shared(), lines_); }
std::vector<Step> RoundRunner::effects() { return places_of_effects(findings(), kind_->roles(), lines_); }

void RoundRunner::judge_real_time(RoundResult& result) {
  for (const Step& step : effects()) {
    if (!(step.thread == kind_->roles()[0].thread ? subject_.claims.writer_is_real_time
                                                  : subject_.claims.reader_is_real_time))
      continue;
    result.verdict = Verdict::violated(
        {Kind::guarantee,
         {fmt::format("The {} claims to be real-time, but it {} ({}).", step.thread, step.what, step.note)}});
    result.places = {step};
    return;
  }
}

void RoundRunner::add_places(RoundResult& result) {
  const Violation& violation = *result.verdict.violation();
  if (is_wrong_value(violation.kind)) {
    if (last_.stress != Stress::stepping)
      result.places = places_of_stops(worker_.shared(), violation.witness, lines_);
    return;
  }
  if (const stress::Wait& wait = findings().last_wait; violation.kind == Kind::blocked)
    result.places = {
        {thread_name(last_, wait.frozen.thread), "", lines_.where(wait.frozen_at), "was held here"}};
  const bool unwoken = violation.kind == Kind::hang && subject_.claims.read_waits_for_write &&
                       !result.places.empty() && result.places[0].thread.starts_with("reader");
  if (unwoken) result.verdict = with_more_said(result.verdict, kinds::kLostWakeUp);
}

RoundResult RoundRunner::run(const Setting& setting, std::span<const Turn> turns) {
  worker_.give_turns(turns);
  const Stamp start = detail::read_counter();
  RoundResult result = run_and_judge(setting);
  if (detail::read_counter() < start) result.verdict = distrust_stamps(std::move(result.verdict));
  if (result.verdict.violation() != nullptr) add_places(result);
  return result;
}

RoundResult RoundRunner::run_and_judge(const Setting& setting) {
  last_ = setting;
  if (logical_only_) skew_tracker_.note_logical_round("it was asked for");
  const std::optional<Stamp> bound =
      logical_only_ ? std::nullopt : skew_tracker_.before_round(cpus_of(setting));
  // Turns follow each other more closely than any bound on skew could show.
  const std::optional<Stamp> skew = setting.stress == Stress::stepping ? std::nullopt : bound;
  const std::uint64_t waits = findings().writer.waited + findings().reader.waited;

  RoundResult result =
      submit({.setting = setting, .logical = !skew, .is_no_mailbox = has_read_again_ && setting.writers > 1});
  // Unusual values may be equal though they are of different writes.
  if (!has_read_again_ && subject_.max_writers > 1 && !result.fatal && setting.stress != Stress::values)
    has_read_again_ = has_a_repeated_read(history_);
  result.logical = !bound;
  if (result.fatal) {
    allow_for_skew(history_, skew.value_or(0));
    return result;
  }
  // Its stamps can brush against each other, but its operations never meet.
  if (takes_turns(setting)) result.tally.coverage.meetings = 0;
  if (result.tally.deeds[Deed::laps] > 0) result.tally.longest_lap = setting.lap;
  if (result.tally.deeds[Deed::long_freezes] > 0) result.tally.longest_freeze_ms = setting.freeze_ms;
  const auto measure_again = [&]() -> std::optional<Stamp> {
    if (!skew) return 0;
    return result.pinned ? skew_tracker_.after_round(cpus_of(setting)) : std::nullopt;
  };
  const recording::RoundLogs& logs = worker_.shared().logs;
  const kinds::Check check =
      kind_->check(logs, setting, history_, [this](Stamp allowed) { judge_in_worker(allowed); });
  result.verdict = judge(check, skew.value_or(0), measure_again);
  result.saw_wait = findings().writer.waited + findings().reader.waited > waits;
  if (result.verdict.outcome() == Outcome::holds) {
    if (auto fault =
            kind_->other_fault(logs.of(setting), setting, history_, result.saw_wait ? &findings() : nullptr))
      result.verdict = Verdict::violated(std::move(*fault));
  }
  if (result.verdict.outcome() == Outcome::holds && setting.stress == Stress::effects &&
      (subject_.claims.writer_is_real_time || subject_.claims.reader_is_real_time))
    judge_real_time(result);
  spdlog::debug("{}: {}: {} operations, {} overlaps: {}", subject_.name, describe(setting),
                operations(result.tally), overlaps(result.tally.coverage), name(result.verdict.outcome()));
  return result;
}

RoundResult RoundRunner::retire() {
  if (!logical_only_) skew_tracker_.after_round(cpus_of(last_));
  RoundResult result = submit({.setting = last_, .retire = true});
  if (result.verdict.violation() != nullptr) add_places(result);
  return result;
}

}  // namespace bhat::run
