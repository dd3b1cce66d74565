#include "witness/collection.hpp"

#include <bhat/deadline.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <map>
#include <numeric>

#include "history/value_numbers.hpp"
#include "witness/shrink.hpp"

namespace bhat {
namespace {

Indexes numbers_below(std::size_t count) {
  Indexes numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

// Those of `ops` whose group is one of `chosen`, or is kNobody.
std::vector<Operation> in_groups(std::span<const Operation> ops, const Indexes& group_of,
                                 const Indexes& chosen) {
  std::vector<bool> kept(ops.size());
  for (const Index group : chosen) kept[group] = true;
  std::vector<Operation> part;
  for (std::size_t i = 0; i < ops.size(); ++i) {
    if (group_of[i] == kNobody || kept[group_of[i]]) part.push_back(ops[i]);
  }
  return part;
}

// As far as it had got by then. A take that was still running may have taken anything.
std::vector<Operation> as_at(std::span<const Operation> ops, Stamp time) {
  std::vector<Operation> part;
  for (Operation op : ops) {
    if (op.begin > time || (op.end > time && op.value == kNil && !pending(op))) continue;
    if (op.end > time) op.end = kNever;
    part.push_back(op);
  }
  return part;
}

// Each take that had returned by `time` is grouped with a likely put of its value. Other puts are alone.
Indexes likely_pairs(std::span<const Operation> ops, Action take, bool last_in_first_out, Stamp time) {
  Indexes by_time = numbers_below(ops.size());
  std::ranges::stable_sort(by_time, {}, [&](Index i) {
    return ops[i].action == take ? std::pair(ops[i].end, 1) : std::pair(ops[i].begin, 0);
  });
  Indexes group_of(ops.size(), kNobody);
  std::map<Value, std::deque<Index>> inside;
  for (const Index i : by_time) {
    std::deque<Index>& puts = inside[ops[i].value];
    if (ops[i].action != take) {
      puts.push_back(group_of[i] = i);
    } else if (ops[i].value == kNil) {
      if (ops[i].end <= time) group_of[i] = i;
    } else if (!puts.empty()) {
      const Index put = last_in_first_out ? puts.back() : puts.front();
      last_in_first_out ? puts.pop_back() : puts.pop_front();
      group_of[i] = group_of[put] = ops[i].end <= time ? put : kNobody;
    }
  }
  return group_of;
}

}  // namespace

std::vector<Operation> few_values(std::span<const Operation> ops, Index obstacle, Action take,
                                  const Judge& judge) {
  std::vector<Stamp> anchors{ops[obstacle].begin};
  for (const Operation& op : ops) {
    if (op.value == ops[obstacle].value && op.value != kNil && anchors.size() < 4)
      anchors.push_back(op.begin);
  }
  // A group is a value's operations, or one call that moved nothing. A pending take may have had any value.
  Indexes group_of(ops.size(), kNobody);
  Indexes first_of;
  ValueNumbers values;
  std::vector<std::uint64_t> distance(ops.size(), UINT64_MAX);
  Indexes groups;
  for (Index i = 0; i < ops.size(); ++i) {
    if (ops[i].action == take && pending(ops[i])) continue;
    const Index number = values.number_of(ops[i].value);
    if (number == first_of.size()) first_of.push_back(i);
    group_of[i] = ops[i].value == kNil ? i : first_of[number];
    if (group_of[i] == i) groups.push_back(i);
    for (const Stamp anchor : anchors) {
      distance[group_of[i]] =
          std::min(distance[group_of[i]], static_cast<std::uint64_t>(std::max(anchor, ops[i].begin)) -
                                              std::min(anchor, ops[i].begin));
    }
  }
  std::ranges::stable_sort(groups, std::greater(), [&](Index group) { return distance[group]; });

  std::vector<Operation> part(ops.begin(), ops.end());
  const auto fails = [&](const Indexes& chosen) {
    return judge(in_groups(part, group_of, chosen)).status == Attempt::Status::fails;
  };
  try {
    groups = failing_end(groups, fails, kNoLimit).value();
  } catch (const OutOfTime&) {
    return part;
  }
  // Shrinking takes many passes, so they go over what is left.
  std::vector<Index> place(ops.size(), kNobody);
  for (Index i = 0; i < groups.size(); ++i) place[groups[i]] = i;
  part = in_groups(ops, group_of, groups);
  std::erase_if(group_of, [&](Index group) { return group != kNobody && place[group] == kNobody; });
  for (Index& group : group_of) group = group == kNobody ? kNobody : place[group];
  return in_groups(part, group_of, shrink(numbers_below(groups.size()), fails));
}

Violation explain_repeats(const History& history, std::vector<Operation> ops, Action take,
                          const Judge& judge) {
  const auto fails = [&](std::span<const Operation> part) {
    return judge(part).status == Attempt::Status::fails;
  };
  std::string more;
  bool ends_at_the_fault = false;
  try {
    std::vector<Stamp> ends(ops.size());
    std::ranges::transform(ops, ends.begin(), &Operation::end);
    std::ranges::sort(ends);
    const auto fault =
        ops.size() <= kFewEnough
            ? ends.end()
            : std::ranges::partition_point(ends, [&](Stamp time) { return !fails(as_at(ops, time)); });
    if (fault != ends.end()) {
      const auto pending_before = std::ranges::count_if(ops, pending);
      ops = as_at(ops, *fault);
      ends_at_the_fault = true;
      if (std::ranges::count_if(ops, pending) > pending_before)
        more = " Calls that were still running then are shown with no end.";
      // What is left must be in order until the fault, as the whole was.
      const Stamp before = fault == ends.begin() ? std::numeric_limits<Stamp>::min() : fault[-1];
      const Indexes group_of = likely_pairs(ops, take, history.model == BuiltinModel::stack, before);
      Indexes groups = numbers_below(ops.size());
      std::erase_if(groups, [&](Index i) { return group_of[i] != i || ops[i].end > before; });
      std::ranges::stable_sort(groups, {}, [&](Index i) { return ops[i].begin; });
      Indexes fixed_or_group = group_of;
      for (Index& group : fixed_or_group)
        group = group != kNobody && ops[group].end > before ? kNobody : group;
      const Indexes kept = shrink(groups, [&](const Indexes& chosen) {
        const std::vector<Operation> part = in_groups(ops, fixed_or_group, chosen);
        return fails(part) && !fails(as_at(part, before));
      });
      if (kept.size() < groups.size()) more += " Earlier calls that cancel out are not shown.";
      ops = in_groups(ops, fixed_or_group, kept);
    }
  } catch (const OutOfTime&) {
    // The verdict stands; its witness is only longer than it might be.
  }
  const Operation last = std::ranges::max(ops, {}, [&](const Operation& op) {
    return std::tuple(!pending(op), op.action == take || ends_at_the_fault, op.end, op.action == take,
                      op.begin, op.index);
  });
  Violation violation = unexplained(history, std::move(ops), last);
  violation.witness.sentence += more;
  return violation;
}

}  // namespace bhat
