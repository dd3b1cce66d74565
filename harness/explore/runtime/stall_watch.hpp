// Tells when the subject's code has gone into a loop that makes no request.
#pragma once

#include <ucontext.h>

#include <chrono>

#include "explore/runtime/basics.hpp"

namespace bhat::exploration {

/// It is given samples of one stretch of code, from a signal handler.
class StallWatch {
 public:
  /// In CPU time, so that a busy machine accuses nobody.
  static constexpr std::chrono::milliseconds kInterval{5};

  enum class Finding { none, endless, out_of_time };

  void start_again() { samples_ = repeats_ = 0; }
  /// The stretch started at `from`. No other thread runs, so one that comes back to the same registers and
  /// stack is endless. So is one that takes two seconds, or starts where an endless one did.
  Finding sample(const ucontext_t& registers, Range stack, const void* from);

  [[nodiscard]] bool is_out_of_time() const { return std::chrono::steady_clock::now() > deadline; }

  std::chrono::steady_clock::time_point deadline = std::chrono::steady_clock::time_point::max();
  const void* known_to_stall = this;

 private:
  std::array<std::uint64_t, 16> digests_{};
  std::size_t samples_ = 0;
  int repeats_ = 0;
};

/// The explorer has a process to itself, and so one of these.
StallWatch& stall_watch();

}  // namespace bhat::exploration
