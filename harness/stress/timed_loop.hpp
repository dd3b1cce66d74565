// What the threads do in a benchmark's round.
#pragma once

#include "stress/round_thread.hpp"

namespace bhat::stress {

enum class TimedLoop : std::uint8_t {
  writes_alone,
  reads_alone,
  together,  ///< Both sides as fast as they can.
  singly,    ///< Both sides, with each operation between stamps of its own.
};

/// Takes the page faults that would otherwise fall in a round.
void prepare_for_timing(recording::ThreadLog& thread_log);

/// `singly` records each operation on the log. The others leave one span, for all their answered operations.
void run_thread(RoundThread& self, TimedLoop timed_loop);

}  // namespace bhat::stress
