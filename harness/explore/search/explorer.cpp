#include "explore/search/explorer.hpp"

#include <limits>

#include "explore/search/walks.hpp"

namespace bhat::exploration {

template <class Run>
std::optional<Counterexample> Explorer::attempt(const Script& script, const Rules& rules, Run run) {
  SubjectRuntime& runtime = runtimes_.try_emplace(script.payload, library_, script).first->second;
  return until_settled([&]() -> std::optional<Counterexample> {
    Execution execution(runtime, script, rules);
    Schedule schedule = run(execution);
    const std::optional<Fault>& fault = execution.state.fault;
    if (!fault) return std::nullopt;
    return Counterexample{script,
                          rules,
                          std::move(schedule),
                          runtime.sharing().known(),
                          fault->kind,
                          fault->race && fault->race->is_of_accesses()};
  });
}

// Each search shows where the next is to try load buffering, until one shows nothing new.
Explored Explorer::exhaust(const Script& script, const Rules& rules, const GoOn& go_on) {
  for (Rules tried = rules;;) {
    std::set<LateValue> found;
    Explored explored = exhaust_once(script, tried, go_on, found);
    if (!explored.exhausted || std::ranges::includes(tried.late_values, found)) return explored;
    tried.late_values.merge(found);
  }
}

Explored Explorer::exhaust_once(const Script& script, const Rules& rules, const GoOn& go_on,
                                std::set<LateValue>& late_values) {
  Explored explored;
  explored.counterexample = attempt(script, rules, [&](Execution& execution) {
    if (execution.state.monitor && conditions.empty()) {
      execution.state.monitor->validate();
      conditions = execution.state.monitor->names();
    }
    execution.state.observed.outcomes = outcomes ? &*outcomes : nullptr;
    static_cast<Searched&>(explored) = search(execution, go_on, rules.reduce);
    sites.insert(execution.state.observed.sites.begin(), execution.state.observed.sites.end());
    if (explored.stuck) doubt = explored.doubt;
    explored.approximations = execution.state.approximations();
    late_values = execution.state.memory->late_values();
    answers = answers || execution.state.observed.answers;
    for (const auto& [operation, bits] : execution.state.observed.results) results[operation] |= bits;
    if (!leak) leak = execution.state.observed.leak;
    frees = frees || execution.state.observed.frees;
    return explored.failure.value_or(Schedule{});
  });
  return explored;
}

Explored Explorer::walk_at_random(const Script& script, const Rules& rules, Random& random,
                                  const GoOn& go_on) {
  Explored explored;
  Walked walked;
  explored.counterexample = attempt(script, rules, [&](Execution& execution) {
    walked = exploration::walk_at_random(execution, random, go_on, doubt);
    explored.approximations = execution.state.approximations();
    return walked.schedule;
  });
  if (explored.counterexample || walked.late_values.empty()) return explored;

  const auto [moves, value] = random.among(walked.late_values);
  Rules late = rules;
  late.late_values = {value};
  explored.counterexample = attempt(script, late, [&, before = moves](Execution& execution) {
    return follow_with_a_late_load(execution, walked.schedule, before, random, go_on);
  });
  return explored;
}

std::optional<Counterexample> Explorer::follow(const Script& script, const Rules& rules, const Schedule& wish,
                                               const GoOn& go_on) {
  return attempt(script, rules,
                 [&](Execution& execution) { return exploration::follow(execution, wish, go_on); });
}

bool Explorer::is_freed_by_a_write(const Counterexample& example, const GoOn& go_on) {
  const std::optional<Script> longer = kind_->with_one_more_write(example.script);
  if (example.kind != Kind::hang || !longer) return false;
  const auto reads_made = [&](const Script& script) {
    int reads = 0;
    attempt(script, example.rules, [&](Execution& execution) {
      Schedule made = exploration::follow(execution, example.schedule, go_on);
      const ExecutionState& state = execution.state;
      reads = state.fault ? 0 : std::numeric_limits<int>::max();
      for (int reader = 1; reader < state.workload->threads() && state.fault; ++reader)
        reads += state.history.call_of(reader);
      return made;
    });
    return reads;
  };
  return reads_made(*longer) > reads_made(example.script);
}

}  // namespace bhat::exploration
