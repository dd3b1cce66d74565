// The memory that the supervisor and its worker process share.
#pragma once

#include <unistd.h>

#include "kinds/subject_kind.hpp"
#include "loading/modules.hpp"
#include "stress/timed_loop.hpp"
#include "supervision/stacks.hpp"

namespace bhat::supervision {

/// While it is `preparing`, only bhat's own code runs.
enum class Phase : std::uint8_t {
  loading,
  preparing,
  constructing,
  entering,
  running,
  leaving,
  destroying,
  judging
};

struct Request {
  Setting setting;
  bool logical = false;
  std::optional<stress::TimedLoop> timed_loop;  ///< A benchmark's round, in place of the setting's stressor.
  std::optional<Stamp> judge_with_skew;         ///< Run nothing; check the last round.
  bool retire = false;                          ///< Run nothing; only destroy the object.
  bool is_no_mailbox = false;                   ///< So a read that waits for the next write has no excuse.
};

struct Reply {
  bool pins_held = false;
  double seconds = 0;
  CpuTime cpu_time;
};

/// The two take turns, by a byte over a socket. It starts as zeroed pages.
struct SharedMemory {
  kinds::Description description;
  Request request;
  Reply reply;
  FixedText<4096> error;  ///< Not empty if the harness, rather than the subject, failed.
  FixedText<128>
      excuse;  ///< Not empty if the worker died, but through no fault that is surely the subject's.
  stress::Findings findings;
  std::atomic<Phase> phase;
  std::atomic<int> fatal_thread;  ///< One more than the thread that took a fatal signal; 0 if not known.
  std::size_t module_count;
  std::array<loading::Module, 32> modules;  ///< Those that hold the subject's code.
  ThreadStacks stacks;
  stress::TurnLog turns;
  recording::RoundLogs logs;
};

inline std::string no_thread(const std::exception& error) {
  return std::string("cannot start a thread: ") + error.what() +
         "; see ulimit -u and -v, and the cgroup's pids.max";
}

/// Ends the worker process for a reason that is not the subject's fault.
[[noreturn]] inline void give_up(SharedMemory& shared, std::string_view reason) {
  shared.error.set(reason);
  _exit(1);
}

}  // namespace bhat::supervision
