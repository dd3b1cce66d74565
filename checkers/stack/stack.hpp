// Checkers for stacks. A pop of nil found nothing, and a push of nil was refused.
#pragma once

#include <bhat/deadline.hpp>
#include <bhat/verdict.hpp>

namespace bhat::stack {

/// In O(n log n). Nothing if the verdict turns on values that repeat, on pops that never returned, or on
/// program order inside a shared interval.
std::optional<Verdict> check(const History& history);

/// The verdict on any stack. Throws OutOfTime.
Verdict check_all_stacks(const History& history, const Deadline& deadline);

}  // namespace bhat::stack
