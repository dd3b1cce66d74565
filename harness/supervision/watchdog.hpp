#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <functional>
#include <map>
#include <vector>

namespace bhat::supervision {

struct ThreadState {
  pid_t id = 0;
  char state = 'R';  ///< As in /proc: R runnable, S asleep, D in the kernel, T or t stopped.
  double cpu_seconds = 0;
};

std::vector<ThreadState> thread_states(pid_t process);

/// Tells a hang from a process that is starved of CPU, stopped, or on a machine that was suspended.
class Watchdog {
 public:
  static constexpr std::chrono::milliseconds kPeriod{20};

  Watchdog(double timeout_seconds, std::function<std::vector<ThreadState>()> look)
      : timeout_(timeout_seconds), look_(std::move(look)) {}

  /// Call it every kPeriod, with a number that changes whenever the process gets anything done.
  /// It counts those calls and not the time, which goes on while nothing can run.
  bool hung(std::uint64_t pulse);

 private:
  double timeout_;
  std::function<std::vector<ThreadState>()> look_;
  std::uint64_t pulse_ = 0;
  std::uint64_t quiet_ = 0;
  std::map<pid_t, double> cpu_at_start_;
};

}  // namespace bhat::supervision
