// Faults that no single move shows.
#pragma once

#include "explore/execution/execution.hpp"

namespace bhat::exploration {

/// The search has found that nothing can follow but the same states over again.
void declare_hang(ExecutionState& state);
/// Makes it a fault if the thread claims never to wait, but left alone would go round a loop for ever.
bool prove_blocked(Execution& execution, int thread);

}  // namespace bhat::exploration
