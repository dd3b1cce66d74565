#pragma once

#include <bhat/deadline.hpp>
#include <bhat/verdict.hpp>

#include <optional>

namespace bhat::queue {

/// The verdict on a queue whose values are distinct, in O(n log n). A search would carry every order of
/// concurrent enqueues along until they were dequeued.
///
/// Nothing if the verdict turns on values that repeat, or on program order inside a shared interval.
std::optional<Verdict> check(const History& history);

/// The verdict on any queue, by pairing each dequeue with an enqueue. Throws OutOfTime.
Verdict check_by_pairing(const History& history, const Deadline& deadline);

}  // namespace bhat::queue
