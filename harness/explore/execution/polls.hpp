#pragma once

#include <algorithm>
#include <utility>

#include "explore/runtime/basics.hpp"
#include "explore/runtime/snapshot.hpp"

namespace bhat::exploration {

/// Where one thread has looked since memory last changed, and how often it has seen the same there.
class Polls {
 public:
  /// True if it has seen the same there before.
  bool add(const Request& answered) {
    constexpr std::size_t kMostSites = 64;
    const auto result = static_cast<std::uint64_t>(answered.result ^ answered.result >> 64);
    const auto found = std::ranges::find(polls_, site_of(answered), &Poll::site);
    if (found != polls_.end()) {
      found->count = std::exchange(found->result, result) == result ? found->count + 1 : 1;
      return found->count > 1;
    }
    if (polls_.size() < kMostSites) polls_.push_back({site_of(answered), result, 1});
    return false;
  }

  /// Whether it has gone round a loop several times in vain, and `next` is in that loop.
  [[nodiscard]] bool repeat_at(const Request& next) const {
    constexpr std::uint64_t kSeveral = 6;
    return std::ranges::any_of(polls_, [](const Poll& poll) { return poll.count >= kSeveral; }) &&
           has_been_at(next);
  }
  [[nodiscard]] bool has_been_at(const Request& next) const {
    return std::ranges::count(polls_, site_of(next), &Poll::site) > 0;
  }

  void clear() { polls_.clear(); }
  void keep(Snapshot& snapshot) { snapshot.keep(polls_); }

 private:
  struct Poll {
    std::uint64_t site;
    std::uint64_t result;
    std::uint64_t count;
  };

  static std::uint64_t site_of(const Request& request) {
    return mix(reinterpret_cast<std::uintptr_t>(request.pc),
               reinterpret_cast<std::uintptr_t>(request.address), request.operand, request.operand >> 64);
  }

  std::vector<Poll> polls_;
};

}  // namespace bhat::exploration
