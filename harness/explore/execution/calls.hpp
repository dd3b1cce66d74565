// The life of threads and their calls, one move at a time.
#pragma once

#include "explore/execution/state.hpp"

namespace bhat::exploration {

/// Brings each thread to its first step.
void start_threads(ExecutionState& state);
/// Whether its next move is a choice that no other thread can tell the moment of.
bool chooses(const ExecutionState& state, int thread);
/// In how many ways its next step can go now; 0 if it must wait.
int ways(ExecutionState& state, int thread);
Made make_move(ExecutionState& state, Move move);

}  // namespace bhat::exploration
