#pragma once

#include <bhat/deadline.hpp>

#include "history/chains.hpp"

namespace bhat::stack {

/// Decides any stack. `ops` are lane by lane, in program order. Throws OutOfTime.
Attempt follow_all_stacks(std::span<const Operation> ops, Action pop, const Deadline& deadline);

}  // namespace bhat::stack
