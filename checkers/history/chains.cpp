#include "history/chains.hpp"

#include <algorithm>
#include <new>
#include <queue>
#include <utility>

namespace bhat {

void Chains::add(const Operation& op, Index item, unsigned role) {
  constexpr Index kMostItems = (1U << 28) - 1;
  if (item > kMostItems || steps.size() >= kNobody - 1) throw std::bad_alloc();
  if (std::exchange(thread_, op.thread) != op.thread || steps.empty())
    lane_starts_.push_back(static_cast<Index>(steps.size()));
  steps.push_back({op.begin, op.end, kNobody, item & kMostItems, role & 15});
}

namespace {

struct LinkedLane {
  Index first = kNobody;
  Index last = kNobody;
  Index chain = kNobody;
};

struct Unreturned {
  Index step;
  Index lane;
  Index follows;
};

// Returns whether the stamps hide any of its order.
bool link_lane(std::vector<ChainStep>& steps, Index from, Index to, std::vector<LinkedLane>& lanes,
               std::vector<Unreturned>& unreturned) {
  Stamp due = kNever;
  for (Index i = to; i-- > from;) {
    if (steps[i].due != kNever) steps[i].due = due = std::min(due, steps[i].due);
  }
  bool hides_order = false;
  LinkedLane lane;
  for (Index i = from; i < to; ++i) {
    if (steps[i].role == 0) continue;
    const bool hidden = lane.last != kNobody && steps[lane.last].due >= steps[i].begin;
    hides_order = hides_order || hidden;
    if (steps[i].due == kNever) {
      unreturned.push_back({i, static_cast<Index>(lanes.size()), hidden ? lane.last : kNobody});
    } else {
      (lane.last == kNobody ? lane.first : steps[lane.last].next) = i;
      lane.last = i;
    }
  }
  if (lane.first != kNobody) lanes.push_back(lane);
  return hides_order;
}

}  // namespace

void Chains::link() {
  std::vector<LinkedLane> lanes;
  std::vector<Unreturned> unreturned;
  lane_starts_.push_back(static_cast<Index>(steps.size()));
  for (std::size_t i = 1; i < lane_starts_.size(); ++i)
    hides_order = link_lane(steps, lane_starts_[i - 1], lane_starts_[i], lanes, unreturned) || hides_order;

  std::vector<LinkedLane*> by_begin;
  by_begin.reserve(lanes.size());
  for (LinkedLane& lane : lanes) by_begin.push_back(&lane);
  std::ranges::stable_sort(by_begin, {}, [&](const LinkedLane* lane) { return steps[lane->first].begin; });
  const auto ends_later = [&](const LinkedLane* a, const LinkedLane* b) {
    return steps[a->last].due > steps[b->last].due;
  };
  std::priority_queue<LinkedLane*, std::vector<LinkedLane*>, decltype(ends_later)> tails(ends_later);
  for (LinkedLane* lane : by_begin) {
    if (!tails.empty() && steps[tails.top()->last].due < steps[lane->first].begin) {
      steps[tails.top()->last].next = lane->first;
      lane->chain = tails.top()->chain;
      tails.pop();
    } else {
      lane->chain = returning++;
      firsts.push_back(lane->first);
    }
    tails.push(lane);
  }

  std::ranges::stable_sort(unreturned, {}, [&](const Unreturned& one) { return steps[one.step].begin; });
  for (const auto& [step, lane, follows] : unreturned) {
    firsts.push_back(step);
    waits.push_back(follows == kNobody ? Wait{} : Wait{lanes[lane].chain, lanes[lane].first, follows});
  }
}

}  // namespace bhat
