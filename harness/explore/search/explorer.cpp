#include "explore/search/explorer.hpp"

#include <limits>

#include "explore/search/walks.hpp"

namespace bhat::exploration {

void Met::add(const Met& more) {
  sites.insert(more.sites.begin(), more.sites.end());
  if (!leak) leak = more.leak;
  frees = frees || more.frees;
  answers = answers || more.answers;
  for (const auto& [operation, bits] : more.results) results[operation] |= bits;
  if (doubt.empty()) doubt = more.doubt;
  if (conditions.empty()) conditions = more.conditions;
}

SubjectRuntime& Explorer::runtime_for(const Script& script) {
  return runtimes_.try_emplace(script.payload, library_, script).first->second;
}

template <class Run>
std::optional<Counterexample> Explorer::attempt_once(const Script& script, const Rules& rules, Run run) {
  SubjectRuntime& runtime = runtime_for(script);
  Execution execution(runtime, script, rules);
  Schedule schedule = run(execution);
  const std::optional<Fault>& fault = execution.state.fault;
  if (!fault) return std::nullopt;
  return Counterexample{script,
                        rules,
                        std::move(schedule),
                        runtime.sharing().known(),
                        fault->kind,
                        fault->race && fault->race->can_be_relaxed()};
}

template <class Run>
std::optional<Counterexample> Explorer::attempt(const Script& script, const Rules& rules, Run run) {
  return until_settled([&] { return attempt_once(script, rules, run); });
}

// Each search shows where the next is to try load buffering, until one shows nothing new.
Explored Explorer::exhaust(const Script& script, const Rules& rules, const GoOn& go_on) {
  Reductions reductions{rules.reduce, rules.reduce, rules.reduce};
  for (Rules tried = rules;;) {
    std::set<LateValue> found;
    Explored explored = exhaust_once(script, tried, reductions, go_on, found);
    const bool hangs = explored.counterexample && explored.counterexample->kind == Kind::hang;
    if (reductions.partial_order && tried.memory == Memory::cxx &&
        (explored.stuck || (hangs && !follow(script, tried, explored.counterexample->schedule, go_on)))) {
      reductions.partial_order = false;
      continue;
    }
    if (explored.stuck) met.doubt = explored.doubt;
    if (!explored.exhausted || std::ranges::includes(tried.late_values, found)) return explored;
    tried.late_values.merge(found);
  }
}

// A search learns what is shared late, since it tries the first moves' other ways last. Random schedules
// learn it early. Their faults are left for the search to find.
void Explorer::learn_from_walks(const Script& script, const Rules& rules, const GoOn& go_on) {
  constexpr int kWalks = 300;
  for (int walk = 0; walk < kWalks && go_on(); ++walk) {
    try {
      attempt(script, rules, [&](Execution& execution) { return wander(execution, random_); });
    } catch (const Unmodelled&) {
      return;
    }
  }
}

Explored Explorer::exhaust_once(const Script& script, const Rules& rules, Reductions reductions,
                                const GoOn& go_on, std::set<LateValue>& late_values) {
  constexpr int kLongSearch = 300;  // In calls of `go_on`.
  Explored explored;
  int length = 0;
  const GoOn counting = [&] { return ++length, go_on(); };
  const auto run = [&](Execution& execution) {
    ExecutionState& state = execution.state;
    if (state.monitor && met.conditions.empty()) {
      state.monitor->validate();
      met.conditions = state.monitor->names();
    }
    explored.outcomes.clear();
    state.observed.outcomes = rules.outcomes ? &explored.outcomes : nullptr;
    static_cast<Searched&>(explored) = search(execution, counting, reductions);
    explored.approximations = state.approximations();
    late_values = state.memory->late_values();
    const Observed& seen = state.observed;
    met.add({seen.sites, seen.leak, seen.frees, seen.answers});
    for (const auto& [operation, bits] : seen.results) met.results[operation] |= bits;
    return explored.failure.value_or(Schedule{});
  };
  explored.counterexample = until_settled([&] {
    if (std::exchange(length, 0) > kLongSearch && rules.reduce) learn_from_walks(script, rules, go_on);
    return attempt_once(script, rules, run);
  });
  return explored;
}

Explored Explorer::walk_at_random(const Script& script, const Rules& rules, Random& random,
                                  const GoOn& go_on) {
  Explored explored;
  Walked walked;
  explored.counterexample = attempt(script, rules, [&](Execution& execution) {
    walked = exploration::walk_at_random(execution, random, go_on, met.doubt);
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

void Explorer::learn(const Counterexample& example) {
  runtime_for(example.script).sharing().learn_for_a_replay(example.sharing);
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
