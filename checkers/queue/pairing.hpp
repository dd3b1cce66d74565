#pragma once

#include <bhat/deadline.hpp>

#include "history/chains.hpp"

namespace bhat::queue {

/// Decides any queue. `ops` are lane by lane, in program order. Throws OutOfTime.
Attempt pair_up(std::span<const Operation> ops, const Deadline& deadline);

/// A step's role.
enum Role : unsigned { kPut = 1, kTake, kFindsEmpty, kPendingTake };

}  // namespace bhat::queue
