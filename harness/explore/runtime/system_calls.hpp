// The requests that stand for the kernel's work. `size` bytes at `address` must be in memory that may be
// used.
//
// - `sleep`: on the queue that `address` names. `operand` has the flags below, and `expected` the time.
// - `wake`: up to `operand` of those who sleep on `address`. The result is how many it woke.
// - `clock`: the time in nanoseconds, which is at least `operand` later than it was.
#pragma once

#include "explore/runtime/basics.hpp"

namespace bhat::exploration {

struct Sleep {
  /// Without it, the sleep is only a chance to time out between two attempts.
  static constexpr unsigned kQueued = 1;
  static constexpr unsigned kUntil = 2;
  static constexpr unsigned kLasting = 4;

  // Results. It is 0 until the thread has joined the queue.
  static constexpr unsigned kAsleep = 1;
  static constexpr unsigned kWoken = 2;
  static constexpr unsigned kSpurious = 3;
  static constexpr unsigned kTimedOut = 4;

  /// About a century. A longer wait has no timeout.
  static constexpr std::uint64_t kLongest = std::uint64_t{3} << 60;
};

inline bool is_a_system_call(Act act) { return act == Act::sleep || act == Act::wake || act == Act::clock; }

}  // namespace bhat::exploration
