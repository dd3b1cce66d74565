// What the threads do in a benchmark's round.
#pragma once

#include "stress/round_thread.hpp"

namespace bhat::stress {

/// Takes the page faults that would otherwise fall in a round.
void prepare_for_timing(recording::ThreadLog& thread_log);

/// `singly` records each operation on the log. The others leave one span, for all their answered operations.
void run_thread(RoundThread& self, TimedLoop timed_loop);

}  // namespace bhat::stress
