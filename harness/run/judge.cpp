#include "run/judge.hpp"

#include <bhat/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "kinds/acm_words.hpp"

namespace bhat::run {
namespace {

using supervision::Phase;

std::string describe(const std::vector<Operation>& in_flight, const History& history, Phase phase) {
  if (phase == Phase::constructing) return "in its constructor";
  if (phase == Phase::destroying) return "in its destructor";
  if (in_flight.empty()) {
    return phase == Phase::entering  ? "while its threads were being set up"
           : phase == Phase::leaving ? "while its threads were ending"
                                     : "outside any operation";
  }
  std::vector<std::string> operations;
  operations.reserve(in_flight.size());
  for (const Operation& op : in_flight) operations.push_back(kinds::describe(op, history));
  return fmt::format("during {}", fmt::join(operations, " and "));
}

}  // namespace

Verdict judge(const kinds::Check& check_with, Stamp skew,
              const std::function<std::optional<Stamp>()>& measure_again) {
  constexpr Stamp kLongerThanAnyRound = 1'000'000'000'000;
  Verdict verdict = check_with(skew);
  if (verdict.outcome() != Outcome::violated) return verdict;

  const std::optional<Stamp> after = measure_again();
  if (after && *after <= skew) return verdict;
  verdict = check_with(after.value_or(kLongerThanAnyRound));
  if (after || verdict.outcome() == Outcome::violated) return verdict;
  return Verdict::inconclusive(
      "a round's stamps showed a fault, but its clocks could not be trusted afterwards");
}

Verdict distrust_stamps(Verdict verdict) {
  const Violation* violation = verdict.violation();
  if (violation == nullptr || violation->kind == Kind::torn || violation->kind == Kind::corrupt ||
      violation->kind == Kind::crash)
    return verdict;
  return Verdict::inconclusive(
      "a round showed a fault, but the clock stepped back in it, as it may when a machine is suspended");
}

Verdict judge_failure(const History& history, const supervision::WorkerFailure& failure,
                      Seconds hang_timeout) {
  if (failure.freed_by_a_write) return Verdict::inconclusive(kinds::kMayBeAMailbox);
  if (!failure.excuse.empty()) return Verdict::inconclusive("the subject's process " + failure.excuse);

  // Each thread's call in flight, after the last one that it finished.
  std::vector<Operation> shown;
  std::vector<Operation> blamed;
  std::optional<Operation> previous;
  for_each_operation(history, [&](const Operation& op) {
    if (pending(op)) {
      if (previous && previous->thread == op.thread) shown.push_back(*previous);
      shown.push_back(op);
      if (!failure.thread || op.thread == *failure.thread) blamed.push_back(op);
    }
    previous = op;
  });

  Witness witness =
      make_witness(history, shown, blamed.size() == 1 ? std::optional(blamed[0]) : std::nullopt);
  const std::string when = describe(blamed, history, failure.phase);
  witness.sentence = failure.death ? fmt::format("The subject died of {} {}.", describe(*failure.death), when)
                                   : fmt::format("The subject made no progress for {}, {}.",
                                                 show_seconds(hang_timeout.count()), when);
  return Verdict::violated({failure.death ? Kind::crash : Kind::hang, std::move(witness)});
}

}  // namespace bhat::run
