#include <bhat/error.hpp>
#include <bhat/history.hpp>

#include <algorithm>

namespace bhat {
namespace {

Lane sorted_by_begin(const Lane& lane) {
  std::vector<Operation> operations;
  for_each_operation(lane, [&](const Operation& op) { operations.push_back(op); });
  std::ranges::stable_sort(operations, {}, &Operation::begin);

  Lane sorted{.thread = lane.thread};
  for (const Operation& op : operations) append(sorted, op);
  return sorted;
}

void require_room(const std::vector<Lane>& lanes) {
  if (lanes.size() == kMaxThreads) throw Error("more than {} threads, which is the limit", kMaxThreads);
}

}  // namespace

std::vector<Operation> flatten(const History& history) {
  std::vector<Operation> operations;
  operations.reserve(count_operations(history));
  for_each_operation(history, [&](const Operation& op) { operations.push_back(op); });
  return operations;
}

std::uint64_t count_operations(const History& history) {
  std::uint64_t count = 0;
  for (const Lane& lane : history.lanes) count += lane.values.size();
  return count;
}

bool has_keys(const History& history) {
  return std::ranges::any_of(history.lanes, [](const Lane& lane) { return !lane.keys.empty(); });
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
  if (op.key == kNil && lane.keys.empty()) return;
  lane.keys.resize(lane.values.size(), kNil);
  lane.keys.back() = op.key;
}

Lane& lane_of(History& history, ThreadId thread) {
  const auto lane = std::ranges::lower_bound(history.lanes, thread, {}, &Lane::thread);
  if (lane != history.lanes.end() && lane->thread == thread) return *lane;
  require_room(history.lanes);
  return *history.lanes.insert(lane, {.thread = thread});
}

void move_lanes(History& from, History& to) {
  for (Lane& lane : from.lanes) {
    Lane& own = lane_of(to, lane.thread);
    own.bursts.insert(own.bursts.end(), lane.bursts.begin(), lane.bursts.end());
    own.values.insert(own.values.end(), lane.values.begin(), lane.values.end());
    own.keys.insert(own.keys.end(), lane.keys.begin(), lane.keys.end());
    lane.keys.clear();
    lane.bursts.clear();
    lane.values.clear();
  }
}

void allow_for_skew(History& history, Stamp skew) {
  if (skew == 0) return;
  for (Lane& lane : history.lanes) {
    for (Burst& burst : lane.bursts) {
      if (burst.end != kNever) burst.end = std::min(burst.end, kNever - 1 - skew) + skew;
    }
  }
}

void LaneBuilder::add(const Operation& op) {
  const auto [entry, is_new] = lane_of_.try_emplace(op.thread, lanes_.size());
  if (is_new) {
    require_room(lanes_);
    lanes_.push_back({.thread = op.thread});
  }
  append(lanes_[entry->second], op);
}

std::vector<Lane> LaneBuilder::finish() && {
  for (Lane& lane : lanes_) {
    if (!std::ranges::is_sorted(lane.bursts, {}, &Burst::begin)) lane = sorted_by_begin(lane);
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
