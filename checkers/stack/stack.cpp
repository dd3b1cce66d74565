#include "stack/stack.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "history/ties.hpp"
#include "history/value_numbers.hpp"
#include "stack/all_stacks.hpp"
#include "stack/bottom_first.hpp"
#include "witness/collection.hpp"
#include "witness/shrink.hpp"

namespace bhat::stack {
namespace {

Action pop_in(const History& history) {
  for (const Lane& lane : history.lanes) {
    for (const Burst& burst : lane.bursts) {
      if (history.symbols.name(burst.action) == "pop") return burst.action;
    }
  }
  return Action::dequeue;
}

// Asks no more than the history does: values that repeat are left out, and a pop that never returned may
// have taken every value that was not seen again. So if this fails, the history does.
Attempt leniently(std::span<const Operation> ops, Action pop, bool& exact) {
  ValueNumbers numbers;
  Visits visits{ops};
  for (Index i = 0; i < ops.size(); ++i) {
    if (ops[i].action == pop || ops[i].value == kNil) continue;
    const Index number = numbers.number_of(ops[i].value);
    if (number == visits.pairs.size())
      visits.pairs.push_back({i});
    else
      visits.pairs[number].push = kNobody;
  }
  for (Index i = 0; i < ops.size(); ++i) {
    if (ops[i].action != pop) continue;
    if (pending(ops[i])) {
      visits.leftovers_go_from = std::min(visits.leftovers_go_from, ops[i].begin);
    } else if (ops[i].value == kNil) {
      visits.empties.push_back(i);
    } else if (const Index number = numbers.number_of(ops[i].value);
               number >= visits.pairs.size() || (std::exchange(visits.pairs[number].pop, i) != kNobody &&
                                                 visits.pairs[number].push != kNobody)) {
      return {Attempt::Status::fails, i};
    }
  }
  exact = std::erase_if(visits.pairs, [](const Visits::Pair& pair) { return pair.push == kNobody; }) == 0 &&
          visits.leftovers_go_from == kNever;
  return take_out_bottom_first(visits);
}

// By when a value that was never seen again must have gone: when one under it, or nothing, is popped. With
// `surely`, only those count that cannot have been over it.
Stamp when_in_the_way(const Visits& visits, const Operation& push, bool surely) {
  const auto is_after = [&](const Operation& pop) {
    return surely ? pop.begin > push.end : pop.end >= push.begin;
  };
  Stamp due = kNever;
  for (const auto& [other, pop] : visits.pairs) {
    const bool under = surely ? visits.ops[other].end < push.begin : visits.ops[other].begin <= push.end;
    if (pop != kNobody && under && is_after(visits.ops[pop])) due = std::min(due, visits.ops[pop].end);
  }
  for (const Index empty : visits.empties) {
    if (is_after(visits.ops[empty])) due = std::min(due, visits.ops[empty].end);
  }
  return due;
}

// The pops that never returned go, earliest first, to the leftovers that are in the way soonest.
bool holds_with_pending_pops(const Visits& visits, Indexes pending_pops) {
  constexpr std::size_t kMostWork = 200'000'000;
  Indexes leftovers;
  for (Index pair = 0; pair < visits.pairs.size(); ++pair) {
    if (visits.pairs[pair].pop == kNobody && !pending(visits.ops[visits.pairs[pair].push]))
      leftovers.push_back(pair);
  }
  if (pending_pops.empty() || leftovers.size() * visits.ops.size() > kMostWork)
    return take_out_bottom_first(visits).status == Attempt::Status::holds;
  std::ranges::stable_sort(pending_pops, {}, [&](Index i) { return visits.ops[i].begin; });
  return std::ranges::any_of(std::array{true, false}, [&](bool surely) {
    std::vector<std::pair<Stamp, Index>> by_need;
    for (const Index pair : leftovers)
      by_need.emplace_back(when_in_the_way(visits, visits.ops[visits.pairs[pair].push], surely), pair);
    std::ranges::sort(by_need);
    Visits taken = visits;
    auto spare = pending_pops.begin();
    for (const auto& [due, pair] : by_need) {
      if (spare != pending_pops.end() && visits.ops[*spare].begin <= due) taken.pairs[pair].pop = *spare++;
    }
    return take_out_bottom_first(taken).status == Attempt::Status::holds;
  });
}

// Asks no less: each pop is given the latest push of its value, or if it never returned some leftover.
bool holds_strictly(std::span<const Operation> ops, Action pop) {
  Indexes by_time;
  Indexes pending_pops;
  Visits visits{ops};
  for (Index i = 0; i < ops.size(); ++i) {
    if (ops[i].action == pop && pending(ops[i]))
      pending_pops.push_back(i);
    else if (ops[i].value != kNil)
      by_time.push_back(i);
    else if (ops[i].action == pop)
      visits.empties.push_back(i);
  }
  std::ranges::stable_sort(by_time, {}, [&](Index i) {
    return ops[i].action == pop ? std::pair(ops[i].end, 1) : std::pair(ops[i].begin, 0);
  });
  ValueNumbers numbers;
  Indexes top;    // For each value, the latest of its pairs that has no pop.
  Indexes under;  // For each pair, the one before.
  for (const Index i : by_time) {
    const Index number = numbers.number_of(ops[i].value);
    top.resize(numbers.size(), kNobody);
    if (ops[i].action != pop) {
      under.push_back(std::exchange(top[number], static_cast<Index>(visits.pairs.size())));
      visits.pairs.push_back({i});
    } else {
      if (top[number] == kNobody) return false;
      visits.pairs[std::exchange(top[number], under[top[number]])].pop = i;
    }
  }
  return holds_with_pending_pops(visits, std::move(pending_pops));
}

// Of a few operations on distinct values that fail, none of which could be left out.
Violation explain_distinct(const History& history, const std::vector<Operation>& ops, Action pop) {
  const auto is_pop = [&](const Operation& op) { return op.action == pop && !pending(op); };
  const auto show = [&](const Operation& op) { return history.symbols.show(op.value); };
  const auto said = [&](const Operation& culprit, std::string sentence) {
    Violation violation = unexplained(history, ops, culprit);
    if (!sentence.empty()) violation.witness.sentence = std::move(sentence);
    return violation;
  };
  std::vector<Operation> pops;
  std::vector<Operation> pushes;
  std::ranges::copy_if(ops, std::back_inserter(pops), is_pop);
  std::ranges::copy_if(ops, std::back_inserter(pushes),
                       [&](const Operation& op) { return op.action != pop; });
  std::ranges::stable_sort(pops, {}, &Operation::end);
  std::ranges::stable_sort(pushes, {}, &Operation::end);
  if (const auto empty = std::ranges::find(pops, kNil, &Operation::value); empty != pops.end())
    return said(*empty, "A pop found the stack empty, but it held a value all through the call.");
  const Operation& first = pops.front();
  if (pushes.empty()) return said(first, show(first) + " was popped, but never pushed.");
  if (pushes.size() == 1 && pops.size() > 1)
    return said(pops[1], show(first) + " was pushed once, but popped twice.");
  if (pushes.size() == 1) return said(first, show(first) + " was popped before it was pushed.");
  if (pushes.size() > 2 || pushes[0].value != first.value) return said(pops.back(), "");
  return said(first,
              fmt::format("{} was popped while {}, which had been pushed after it, was still on the stack.",
                          show(first), show(pushes[1])));
}

}  // namespace

std::optional<Verdict> check(const History& history) {
  const std::vector<Operation> ops = flatten(history);
  const Action pop = pop_in(history);
  bool exact = false;
  const Judge judge = [&](std::span<const Operation> part) { return leniently(part, pop, exact); };
  if (const Attempt attempt = judge(ops); attempt.status == Attempt::Status::fails)
    return Verdict::violated(explain_distinct(history, few_values(ops, attempt.obstacle, pop, judge), pop));
  if (!hides_order(ops))
    return exact || holds_strictly(ops, pop) ? std::optional(Verdict::holds()) : std::nullopt;
  const auto strict = with_ties_broken(ops);
  return strict && holds_strictly(*strict, pop) ? std::optional(Verdict::holds()) : std::nullopt;
}

Verdict check_all_stacks(const History& history, const Deadline& deadline) {
  const std::vector<Operation> ops = flatten(history);
  const Action pop = pop_in(history);
  const Judge judge = [&](std::span<const Operation> part) { return follow_all_stacks(part, pop, deadline); };
  const Attempt attempt = judge(ops);
  if (attempt.status == Attempt::Status::holds) return Verdict::holds();
  return Verdict::violated(
      explain_repeats(history, few_values(ops, attempt.obstacle, pop, judge), pop, judge));
}

}  // namespace bhat::stack
