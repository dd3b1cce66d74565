// Making and destroying the object. Each part of that runs alone, and takes no steps.
#pragma once

#include "explore/execution/state.hpp"

namespace bhat::exploration {

/// The constructor, and each thread's enter_thread.
void construct(ExecutionState& state);
/// The destructor, and a look for leaks.
void destroy(ExecutionState& state);

}  // namespace bhat::exploration
