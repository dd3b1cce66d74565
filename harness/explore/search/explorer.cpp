#include "explore/search/explorer.hpp"

#include "explore/search/walks.hpp"

namespace bhat::exploration {

template <class Run>
std::optional<Counterexample> Explorer::attempt(const Script& script, const Rules& rules, Run run) {
  Stage& stage = stages_.try_emplace(script.payload, library_, script).first->second;
  return until_settled([&]() -> std::optional<Counterexample> {
    Execution execution(stage, script, rules);
    Schedule schedule = run(execution);
    const std::optional<Fault>& fault = execution.fault();
    if (!fault) return std::nullopt;
    return Counterexample{script,
                          rules,
                          std::move(schedule),
                          stage.sharing().known(),
                          fault->kind,
                          fault->race && fault->race->is_of_accesses()};
  });
}

Explored Explorer::exhaust(const Script& script, const Rules& rules, const GoOn& go_on) {
  Explored explored;
  explored.counterexample = attempt(script, rules, [&](Execution& execution) {
    if (execution.monitor() && conditions.empty()) {
      execution.monitor()->validate();
      conditions = execution.monitor()->names();
    }
    execution.outcomes = outcomes ? &*outcomes : nullptr;
    static_cast<Searched&>(explored) = search(execution, go_on, rules.reduce);
    sites.insert(execution.sites().begin(), execution.sites().end());
    if (explored.stuck) doubt = explored.doubt;
    explored.approximations = execution.approximations();
    answers = answers || execution.answers();
    if (!leak) leak = execution.leak();
    frees = frees || execution.frees();
    return explored.failure.value_or(Schedule{});
  });
  return explored;
}

Explored Explorer::wander(const Script& script, const Rules& rules, Random& random, const GoOn& go_on) {
  Explored explored;
  explored.counterexample = attempt(script, rules, [&](Execution& execution) {
    Schedule schedule = exploration::wander(execution, random, go_on, doubt);
    explored.approximations = execution.approximations();
    return schedule;
  });
  return explored;
}

std::optional<Counterexample> Explorer::follow(const Script& script, const Rules& rules, const Schedule& wish,
                                               const GoOn& go_on) {
  return attempt(script, rules,
                 [&](Execution& execution) { return exploration::follow(execution, wish, go_on); });
}

}  // namespace bhat::exploration
