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

// Asks no less: each pop is given the latest push of its value, and those that never returned do nothing.
bool holds_strictly(std::span<const Operation> ops, Action pop) {
  Indexes by_time;
  Visits visits{ops};
  for (Index i = 0; i < ops.size(); ++i) {
    if (ops[i].action == pop && pending(ops[i])) continue;
    if (ops[i].value != kNil)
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
  return take_out_bottom_first(visits).status == Attempt::Status::holds;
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
