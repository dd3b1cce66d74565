// Making and destroying the object. Each part of that runs alone, and takes no steps.
#pragma once

#include "explore/execution/state.hpp"

namespace bhat::exploration {

/// The constructor, and each thread's enter_thread.
void construct(ExecutionState& state);
/// The destructor, and a look for leaks.
void destroy(ExecutionState& state);

/// Once every call has ended: the workload's drain, if it has one, and the verdict on the whole history.
/// Memory is left as it was, unless there is a fault.
void drain_and_judge(ExecutionState& state);

}  // namespace bhat::exploration
