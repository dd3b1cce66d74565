#include <bhat/check.hpp>
#include <bhat/error.hpp>

#include <algorithm>
#include <mutex>

#include "contract/contract.hpp"
#include "history/builtin_operations.hpp"
#include "keys/by_key.hpp"
#include "linear/linear.hpp"
#include "linear/sweep.hpp"
#include "queue/queue.hpp"
#include "search/general.hpp"
#include "set/set.hpp"
#include "stack/stack.hpp"
#include "within_budget.hpp"
#include "zones/zones.hpp"

namespace bhat {
namespace {

struct Checker {
  Algorithm algorithm;
  /// Nothing for a history whose shape it does not cover.
  std::function<std::optional<Verdict>()> check;
};

bool only_reads_and_writes(const History& history) {
  return std::ranges::all_of(history.lanes, [](const Lane& lane) {
    return std::ranges::all_of(lane.bursts, [](const Burst& burst) { return burst.action <= Action::write; });
  });
}

// A key with no appends is a register.
bool is_of_a_register(const History& history) {
  return is_register(history.model) || (history.model == BuiltinModel::kv && only_reads_and_writes(history));
}

// The quickest first.
std::vector<Checker> checkers_for(const History& history, const CheckOptions& options,
                                  const Deadline& deadline) {
  const auto timed = [&](Algorithm algorithm, auto check) {
    return Checker{algorithm, [&, check] { return check(history, deadline); }};
  };
  const auto quick = [&](Algorithm algorithm, auto check) {
    return Checker{algorithm, [&, check] { return check(history); }};
  };
  const auto search_by = [&](const Model& model) {
    return Checker{Algorithm::search, [&, model] { return search::check_model(history, model, deadline); }};
  };
  const Checker sweep{Algorithm::sweep, [&] { return linear::check_closely(history, options.spec); }};
  const bool of_a_register = !options.model && is_of_a_register(history);
  if (options.spec != Spec::atomic) return of_a_register ? std::vector{sweep} : std::vector<Checker>{};
  if (options.model) return {search_by(*options.model)};
  if (of_a_register)
    return {sweep, quick(Algorithm::zones, zones::check), timed(Algorithm::search, search::check_register)};
  if (history.contract)
    return {{Algorithm::contract, [&] { return contract::check(history, *history.contract); }}};
  switch (history.model) {
    case BuiltinModel::queue:
      return {quick(Algorithm::queue, queue::check), timed(Algorithm::pairing, queue::check_by_pairing),
              search_by(queue_model())};
    case BuiltinModel::stack:
      return {quick(Algorithm::stack, stack::check), timed(Algorithm::all_stacks, stack::check_all_stacks),
              search_by(stack_model())};
    case BuiltinModel::set:
      return {timed(Algorithm::set, set::check), search_by(set::set_model())};
    case BuiltinModel::mutex:
      return {timed(Algorithm::search, search::check_mutex)};
    case BuiltinModel::kv:
      return {timed(Algorithm::search, search::check_kv)};
    default:
      return {timed(Algorithm::search, search::check_multi_register)};
  }
}

void require_actions(const History& history) {
  std::vector<Action> known;
  for (const Lane& lane : history.lanes) {
    for (const Burst& burst : lane.bursts) {
      if (std::ranges::find(known, burst.action) == known.end())
        require_action(history.model, known.emplace_back(burst.action), history.symbols);
    }
  }
}

void decide_one_object(const History& history, const CheckOptions& options, const Deadline& deadline,
                       Report& report) {
  // Most histories are the harness's own and hold. They need no other pass.
  if (!options.model && options.algorithm.value_or(Algorithm::sweep) == Algorithm::sweep &&
      is_of_a_register(history) && linear::sweep(history)) {
    report.algorithm = Algorithm::sweep;
    return;
  }
  if (!options.model) require_actions(history);
  for (const auto& [algorithm, check] : checkers_for(history, options, deadline)) {
    if (options.algorithm.value_or(algorithm) != algorithm) continue;
    deadline.keep();
    report.algorithm = algorithm;
    if (std::optional<Verdict> verdict = check()) {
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

void decide(const History& history, const CheckOptions& options, Report& report) {
  if (!has_keys(history)) return decide_one_object(history, options, options.deadline, report);
  std::mutex one_at_a_time;  // A user's model need not be safe for threads.
  report = keys::check_each(history, options.deadline, [&](const History& one, const Deadline& deadline) {
    const auto hold = options.model ? std::unique_lock(one_at_a_time) : std::unique_lock<std::mutex>();
    Report own;
    decide_one_object(one, options, deadline, own);
    return own;
  });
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
    if (report.verdict.violation() != nullptr && !options.model && is_register(history.model) &&
        report.keys == 0)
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
