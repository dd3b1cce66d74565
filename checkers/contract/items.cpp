#include "contract/items.hpp"

#include <bhat/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "history/value_index.hpp"
#include "linear/explain.hpp"

namespace bhat::contract {

Items::Items(const History& its_history) : history(its_history) {
  const std::uint64_t operations = count_operations(history);
  if (operations >= kNobody) throw Error("a queue's history may have up to {} operations", kNobody - 1);
  std::size_t bursts = 0;
  for (const Lane& lane : history.lanes) bursts += lane.bursts.size();
  intervals.reserve(bursts);
  operations_.reserve(bursts);
  items.reserve(operations);
  values_.reserve(operations);
  for (Index lane = 0; lane < history.lanes.size(); ++lane) {
    first_item.push_back(static_cast<Index>(items.size()));
    Index index = 0;
    for (const Burst& burst : history.lanes[lane].bursts)
      add_burst(lane, burst, std::exchange(index, index + burst.size));
  }
  first_item.push_back(static_cast<Index>(items.size()));
  match();
  for (Index item = 0; item < items.size() && popped.size() < items.size(); ++item) {
    if (!items[item].came_out()) unseen.push_back(item);
  }
}

void Items::add_burst(Index lane, const Burst& burst, Index index) {
  const auto number = static_cast<Index>(intervals.size());
  const auto first = static_cast<Index>(items.size());
  operations_.emplace_back(index, index + burst.size);
  if (burst.action == Action::enqueue) {
    const std::vector<Value>& values = history.lanes[lane].values;
    for (const Index end = index + burst.size; index < end; ++index) {
      if (values[index] != kNil && values[index] != kMovedNothing) {
        items.push_back({{number, index}});
        values_.push_back(values[index]);
      } else if (values[index] == kNil && burst.end != kNever) {
        fulls.push_back({{number, index}, static_cast<Index>(items.size()) - first});
      }
    }
  } else if (burst.end == kNever) {
    first_pending_pop = std::min(first_pending_pop, burst.begin);
  }
  intervals.push_back(
      {burst.begin, burst.end, lane, burst.action, first, static_cast<Index>(items.size()) - first});
}

void Items::match() {
  const ValueIndex index_of(values_);
  if (!index_of.distinct())
    throw Error("a queue is held to a contract only if no value is pushed twice; leave the contract out");
  popped.reserve(items.size());
  for (Index number = 0; number < intervals.size(); ++number) {
    Interval& pops = intervals[number];
    if (pops.action != Action::dequeue) continue;
    pops.first = static_cast<Index>(popped.size());
    if (pops.end == kNever) continue;
    const std::vector<Value>& values = history.lanes[pops.lane].values;
    for (Place pop{number, operations_[number].first}; pop.index < operations_[number].second; ++pop.index) {
      const Value value = values[pop.index];
      if (value == kNil) empties.push_back({pop, pops.count});
      if (value == kNil || value == kMovedNothing) continue;
      const Index item = index_of.find(value);
      if (item == kNobody || items[item].came_out() || precedes(pop, items[item].in)) {
        mismatch = explain_mismatch(pop, item);
        return;
      }
      items[item].out = pop;
      popped.push_back(item);
      ++pops.count;
    }
  }
}

Violation Items::explain_mismatch(Place pop, Index item) const {
  if (item != kNobody)
    return violation(
        show(pop) + (items[item].came_out() ? " was repeated: it was pushed once, and popped twice."
                                            : " was popped before it was pushed."),
        pop, {item});
  const Operation culprit = operation(pop);
  if (history.symbols.find<Damage>(culprit.value) != nullptr)
    return linear::explain_unwritten(history, culprit);
  return violation(show(pop) + " was popped, but never pushed.", pop, {});
}

Indexes Items::sorted(Action action, Stamp Interval::*by) const {
  Indexes numbers;
  for (Index number = 0; number < intervals.size(); ++number) {
    if (intervals[number].action == action && intervals[number].count > 0) numbers.push_back(number);
  }
  const auto key = [&](Index number) { return intervals[number].*by; };
  if (!std::ranges::is_sorted(numbers, {}, key)) std::ranges::stable_sort(numbers, {}, key);
  return numbers;
}

Operation Items::operation(Place place) const {
  const Interval& interval = at(place);
  const Lane& lane = history.lanes[interval.lane];
  return {lane.thread, interval.action, lane.values[place.index], interval.begin, interval.end, place.index};
}

std::string Items::show(Place place) const { return history.symbols.show(operation(place).value); }

Violation Items::violation(std::string sentence, Place culprit, const Indexes& shown,
                           const std::vector<Place>& others) const {
  std::vector<Operation> operations;
  for (const Index item : shown) {
    operations.push_back(operation(items[item].in));
    if (items[item].came_out()) operations.push_back(operation(items[item].out));
  }
  for (const Place place : others) operations.push_back(operation(place));
  Witness witness = make_witness(history, std::move(operations), operation(culprit));
  witness.sentence = std::move(sentence);
  return {Kind::not_linearizable, std::move(witness)};
}

}  // namespace bhat::contract
