#include <bhat/check.hpp>
#include <bhat/error.hpp>

#include "contract/contract.hpp"
#include "linear/linear.hpp"
#include "linear/sweep.hpp"
#include "queue/queue.hpp"
#include "search/general.hpp"
#include "within_budget.hpp"
#include "zones/zones.hpp"

namespace bhat {
namespace {

std::optional<Verdict> attempt(Algorithm algorithm, const History& history, const CheckOptions& options) {
  const bool is_queue = history.model == BuiltinModel::queue;
  const bool is_register = !is_queue && !options.model;
  if (is_queue && history.contract && !options.model)
    return algorithm == Algorithm::contract && options.spec == Spec::atomic
               ? std::optional(contract::check(history, *history.contract))
               : std::nullopt;
  if (algorithm == Algorithm::contract) return std::nullopt;
  if (algorithm == Algorithm::sweep)
    return is_register ? linear::check_closely(history, options.spec) : std::nullopt;
  if (options.spec != Spec::atomic) return std::nullopt;
  if (algorithm == Algorithm::zones) return is_register ? zones::check(history) : std::nullopt;
  if (algorithm == Algorithm::queue) return is_queue && !options.model ? queue::check(history) : std::nullopt;
  if (is_register) return search::check_register(history, options.deadline);
  return options.model ? search::check_model(history, *options.model, options.deadline)
                       : search::check_queue(history, options.deadline);
}

void decide(const History& history, const CheckOptions& options, Report& report) {
  // Most histories are the harness's own and hold. They need no other pass.
  if (!options.model && options.algorithm.value_or(Algorithm::sweep) == Algorithm::sweep &&
      history.model != BuiltinModel::queue && linear::sweep(history)) {
    report.algorithm = Algorithm::sweep;
    return;
  }
  for (const Lane& lane : history.lanes) {
    for (const Burst& burst : lane.bursts) {
      if (!options.model && (burst.action > Action::write || history.model == BuiltinModel::queue)) {
        require_action(history.model, burst.action, history.symbols);
      }
    }
  }
  for (const Algorithm algorithm :
       {Algorithm::sweep, Algorithm::zones, Algorithm::queue, Algorithm::search, Algorithm::contract}) {
    if (options.algorithm.value_or(algorithm) != algorithm) continue;
    options.deadline.keep();
    report.algorithm = algorithm;
    if (std::optional<Verdict> verdict = attempt(algorithm, history, options)) {
      report.verdict = std::move(*verdict);
      return;
    }
  }
  if (options.spec == Spec::atomic)
    throw Error("the algorithm {} does not cover a history of this shape", name(options.algorithm.value()));
  throw Error(
      "{} is defined for reads and writes{}, with one thread doing the writes, and nothing after a write "
      "that never returned",
      name(options.spec), options.spec == Spec::monotonic ? " of distinct values" : "");
}

std::optional<std::string_view> strongest_met(const History& history, const Deadline& deadline) {
  for (const Spec spec : {Spec::regular, Spec::safe}) {
    deadline.keep();
    const std::optional<Verdict> verdict = linear::check_closely(history, spec);
    if (!verdict) return std::nullopt;
    if (verdict->outcome() == Outcome::holds) return name(spec);
  }
  return "none";
}

Verdict verdict_of(const History& history, const CheckOptions& options) {
  Report report;
  within_budget(report, [&] { decide(history, options, report); });
  return std::move(report.verdict);
}

}  // namespace

Report examine(const History& history, const CheckOptions& options) {
  Report report;
  within_budget(report, [&] {
    decide(history, options, report);
    if (report.verdict.violation() != nullptr && !options.model && !history.contract)
      report.meets = strongest_met(history, options.deadline);
  });
  return report;
}

Verdict check(const History& history, Spec spec) { return verdict_of(history, {.spec = spec}); }
Verdict check(const History& history, const QueueContract& contract) {
  return contract::check(history, contract);
}
Verdict check(const History& history, const Model& model) { return verdict_of(history, {.model = model}); }

}  // namespace bhat
