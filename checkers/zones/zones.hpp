#pragma once

#include <bhat/verdict.hpp>

#include <optional>

namespace bhat::zones {

/// The verdict on reads and writes of distinct values by any number of threads, in O(n log n), with program
/// order honoured. Nothing for a history of another shape.
std::optional<Verdict> check(const History& history);

}  // namespace bhat::zones
