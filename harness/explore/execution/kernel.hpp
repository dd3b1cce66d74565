#pragma once

#include "explore/runtime/snapshot.hpp"
#include "explore/runtime/system_calls.hpp"

namespace bhat::exploration {

struct ExecutionState;

/// Who sleeps on what, and what time it is. A thread that sleeps has a step that changes nothing, so the
/// search finds a lost wake-up as it finds an endless loop.
class Kernel {
 public:
  explicit Kernel(ExecutionState& state) : state_(state) {}

  /// The thread has just made its request. False if it is a step, as it is unless the thread runs alone.
  bool answer(int thread);
  [[nodiscard]] int ways(int thread) const;
  /// False for a spurious wake-up, which need never come.
  [[nodiscard]] bool is_fair(int thread, int way) const;
  /// False if the thread sleeps on.
  bool step(int thread, int way);
  void end_call(int thread) { kept_.timeouts[thread] = 0; }

  /// Whether it sleeps, but not for ever.
  [[nodiscard]] bool has_a_timeout(int thread) const;
  /// Whether some wait would time out, if it had not done so too often to be followed further.
  [[nodiscard]] bool withholds_a_timeout() const;

  void keep(Snapshot& snapshot) { snapshot.keep(kept_); }

 private:
  [[nodiscard]] bool waits_for_a_lock(int thread) const;
  [[nodiscard]] bool may_time_out(int thread) const;
  [[nodiscard]] bool sleeps(int thread) const;
  /// A result for each way.
  [[nodiscard]] std::vector<unsigned> ends_of_sleep(int thread) const;
  /// A set of threads for each way, as bits.
  [[nodiscard]] std::vector<unsigned> sets_to_wake(int thread) const;
  void end_sleep(int thread, unsigned result);
  void wake(int thread, unsigned sleepers);
  void read_clock(int thread, std::uint64_t later);

  ExecutionState& state_;
  struct {
    std::uint64_t elapsed = 0;
    PerThread<std::uint8_t> timeouts{};  // In its present call.
    std::uint16_t woke_spuriously = 0;   // A bit for each thread.
    std::uint16_t clock_jumped = 0;
  } kept_;
};

}  // namespace bhat::exploration
