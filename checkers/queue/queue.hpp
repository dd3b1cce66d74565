#pragma once

#include <bhat/verdict.hpp>

#include <optional>

namespace bhat::queue {

/// As `flatten`. With no capacity stated, any enqueue may be refused.
std::vector<Operation> without_refused_enqueues(const History& history);

/// The verdict on a queue whose values are distinct, in O(n log n). A search would carry every order of
/// concurrent enqueues along until they were dequeued.
///
/// Nothing if the verdict turns on values that repeat, or on program order inside a shared interval.
std::optional<Verdict> check(const History& history);

}  // namespace bhat::queue
