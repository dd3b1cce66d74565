#include <algorithm>
#include <map>

#include "history/ties.hpp"
#include "search/general.hpp"
#include "search/search.hpp"

namespace bhat::search {
namespace {

// Nothing is known here of what depends on what. So an operation may go if the same one still fails, and in
// all the states in which it failed before: the part then gives it every chance that the whole did.
Violation explain_failure(const History& history, const Problem& whole, Search& failed) {
  const std::span<const Operation> ops = whole.operations;
  const std::uint32_t culprit = failed.obstacle();
  const Stamp until = failed.obstacle_due();
  const std::set<State> states = failed.states_tried();
  Indexes others;
  for (std::uint32_t i = 0; i < ops.size(); ++i) {
    if (i != culprit && ops[i].begin <= until) others.push_back(i);
  }
  std::ranges::stable_sort(others, {}, [&](std::uint32_t i) { return ops[i].begin; });

  const auto fails_alike = [&](Indexes chosen) {
    chosen.push_back(culprit);
    const std::vector<Operation> part = pick(ops, std::move(chosen));
    Search search({part, whole.symbols, whole.model, whole.deadline, until});
    return search.run() == Search::Status::fails && part[search.obstacle()] == ops[culprit] &&
           std::ranges::includes(search.states_tried(), states);
  };
  // Most of the past can usually go in one piece, if it is cut where the state is right. Halves seldom are.
  try {
    for (std::size_t count = 0; count < std::min<std::size_t>(others.size(), 512); ++count) {
      if (Indexes last(others.end() - count, others.end()); fails_alike(last)) others = std::move(last);
    }
  } catch (const OutOfTime&) {
    // The verdict stands; its witness is only longer than it might be.
  }

  return unexplained(history, pick(ops, shrink(others, fails_alike)), ops[culprit]);
}

// All the keys as one object. Its state is, for each key in order that is not as it started: the key, the
// size of its state, and that state.
Model all_keys_of(const Model& model) {
  const auto step = [&model](State& all, const Call& call) {
    const Value key = model.key(call);
    auto at = all.begin();
    while (at != all.end() && at[0] < key) at += 2 + at[1];
    const auto end = at != all.end() && at[0] == key ? at + 2 + at[1] : at;
    State own = end != at ? State(at + 2, end) : model.initial;
    if (!model.step(own, call)) return false;
    at = all.erase(at, end);
    if (own == model.initial) return true;
    own.insert(own.begin(), {key, std::ssize(own)});
    all.insert(at, own.begin(), own.end());
    return true;
  };
  const auto effect = [&model](const Call& call) {
    return model.effect && model.effect(call) == Effect::observes ? Effect::observes : Effect::any;
  };
  return {{}, step, effect};
}

}  // namespace

Verdict check_operations(const History& history, std::span<const Operation> ops, const Model& model,
                         const Deadline& deadline) {
  const Problem problem{ops, history.symbols, model, deadline};
  Search search(problem);
  return search.run() == Search::Status::holds ? Verdict::holds()
                                               : Verdict::violated(explain_failure(history, problem, search));
}

Verdict check_model(const History& history, const Model& model, const Deadline& deadline) {
  const std::vector<Operation> ops = flatten(history);
  if (!model.key) return check_operations(history, ops, model, deadline);

  std::map<Value, std::vector<Operation>> by_key;
  for (const Operation& op : ops) by_key[model.key(Call(op, history.symbols))].push_back(op);
  for (const auto& [key, own] : by_key) {
    if (Verdict verdict = check_operations(history, own, model, deadline);
        verdict.outcome() != Outcome::holds)
      return verdict;
  }
  // Linearizability is local, but program order inside a shared interval is not: two threads that each write
  // one key and then miss the other's are fine on each key alone.
  return !hides_order(ops) || by_key.size() < 2
             ? Verdict::holds()
             : check_operations(history, ops, all_keys_of(model), deadline);
}

}  // namespace bhat::search
