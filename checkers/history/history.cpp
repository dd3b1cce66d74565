#include <bhat/error.hpp>
#include <bhat/history.hpp>

#include <algorithm>

namespace bhat {
namespace {

Lane sorted_by_begin(Lane lane) {
  std::vector<Operation> operations;
  History alone;
  alone.lanes.push_back(std::move(lane));
  for_each_operation(alone, [&](const Operation& op) { operations.push_back(op); });
  std::ranges::stable_sort(operations, {}, &Operation::begin);

  Lane sorted{.thread = alone.lanes[0].thread};
  for (const Operation& op : operations) append(sorted, op);
  return sorted;
}

}  // namespace

std::string_view name(Action action) { return action == Action::read ? "read" : "write"; }

std::uint64_t count_operations(const History& history) {
  std::uint64_t count = 0;
  for (const Lane& lane : history.lanes) count += lane.values.size();
  return count;
}

void append(Lane& lane, const Operation& op) {
  Burst* last = lane.bursts.empty() ? nullptr : &lane.bursts.back();
  if (last != nullptr && last->begin == op.begin && last->end == op.end && last->action == op.action &&
      last->size < std::numeric_limits<std::uint32_t>::max()) {
    ++last->size;
  } else {
    lane.bursts.push_back({op.begin, op.end, 1, op.action});
  }
  lane.values.push_back(op.value);
}

void allow_for_skew(History& history, Stamp skew) {
  for (Lane& lane : history.lanes) {
    for (Burst& burst : lane.bursts) {
      if (burst.end != kNever) burst.end = std::min(burst.end, kNever - 1 - skew) + skew;
    }
  }
}

void LaneBuilder::add(const Operation& op) {
  if (op.end < op.begin) throw Error("the operation ends at {}, before it begins at {}", op.end, op.begin);
  const auto [entry, is_new] = lane_of_.try_emplace(op.thread, lanes_.size());
  if (is_new) {
    if (lanes_.size() == kMaxThreads) throw Error("more than {} threads, which is the limit", kMaxThreads);
    lanes_.push_back({.thread = op.thread});
  }
  append(lanes_[entry->second], op);
}

std::vector<Lane> LaneBuilder::finish() && {
  for (Lane& lane : lanes_) {
    if (!std::ranges::is_sorted(lane.bursts, {}, &Burst::begin)) lane = sorted_by_begin(std::move(lane));
  }
  std::ranges::sort(lanes_, {}, &Lane::thread);
  return std::move(lanes_);
}

std::vector<Lane> make_lanes(std::span<const Operation> operations) {
  LaneBuilder builder;
  for (const Operation& op : operations) builder.add(op);
  return std::move(builder).finish();
}

}  // namespace bhat
