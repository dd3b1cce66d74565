#pragma once

#include "explore/execution/execution.hpp"

namespace bhat::exploration {

/// Takes out each allocation of a freed block that nothing points to. A new block does all that it would.
void prune_forgotten_blocks(ExecutionState& state, std::vector<Move>& moves);

}  // namespace bhat::exploration
