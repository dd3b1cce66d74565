#pragma once

#include <bhat/history.hpp>

#include <algorithm>
#include <tuple>
#include <vector>

namespace bhat {

/// A history's operations in the order of their begins, which keeps program order.
class ByBegin {
 public:
  explicit ByBegin(const History& history) {
    for (const Lane& lane : history.lanes) {
      if (!lane.bursts.empty()) heads_.push_back({&lane, lane.bursts.data(), 0, lane.bursts[0].size});
    }
    std::ranges::make_heap(heads_, later);
  }

  [[nodiscard]] bool empty() const { return heads_.empty(); }

  [[nodiscard]] Operation front() const {
    const auto& [lane, burst, index, left] = heads_.front();
    return {lane->thread,
            burst->action,
            lane->values[index],
            burst->begin,
            burst->end,
            index,
            lane->keys.empty() ? kNil : lane->keys[index]};
  }

  void pop() {
    ++heads_.front().index;
    if (--heads_.front().left > 0) return;
    std::pop_heap(heads_.begin(), heads_.end(), later);
    Head& head = heads_.back();
    if (head.index == head.lane->values.size()) return heads_.pop_back();
    head.left = (++head.burst)->size;
    std::push_heap(heads_.begin(), heads_.end(), later);
  }

 private:
  struct Head {
    const Lane* lane;
    const Burst* burst;
    std::uint64_t index;
    std::uint32_t left;  // In this burst.
  };

  static bool later(const Head& a, const Head& b) {
    return std::tie(a.burst->begin, a.lane) > std::tie(b.burst->begin, b.lane);
  }

  std::vector<Head> heads_;
};

}  // namespace bhat
