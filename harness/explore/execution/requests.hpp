// What is done with each request of a thread that is inside a call.
#pragma once

#include "explore/execution/state.hpp"

namespace bhat::exploration {

/// Runs the thread's own code as far as its next request.
void resume(ExecutionState& state, int thread);
/// Answers that request, unless it is a step or a fault; then false.
bool answer(ExecutionState& state, int thread);
/// In how many ways a request that is a step can go now; 0 if it must wait.
int ways_to_step(ExecutionState& state, int thread);
/// Takes that step, and resumes the thread if its request is then done.
void step(ExecutionState& state, int thread, int way);
/// After a race: lets the thread make the write that it announced, so that the trace has its value.
void complete_write(ExecutionState& state, int thread);

}  // namespace bhat::exploration
