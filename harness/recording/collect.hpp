#pragma once

#include <bhat/history.hpp>
#include <bhat/tally.hpp>

#include <span>

#include "recording/thread_log.hpp"

namespace bhat::recording {

/// Turns a round's logs, the writer's first, into `history`, whose memory is used again.
///
/// Stamps start near 0. What the round depends on from the object's earlier rounds stands at 0 itself: the
/// last write, and any older write or read that a fault involves. A call that never returned is pending.
/// Requires that no thread is still recording. Throws Error if the logs have been overwritten.
Tally collect(std::span<const ThreadLog> thread_logs, std::size_t payload, History& history);

}  // namespace bhat::recording
