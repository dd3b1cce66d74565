#pragma once

#include <bhat/history.hpp>
#include <bhat/setting.hpp>
#include <bhat/tally.hpp>
#include <bhat/verdict.hpp>

#include <map>
#include <span>

#include "recording/damaged_value.hpp"
#include "recording/thread_log.hpp"

namespace bhat::recording {

/// Turns a round's logs, the writers' first, into `history`, whose memory is used again.
///
/// Stamps start near 0. What the round depends on from the object's earlier rounds stands at 0 itself: the
/// last write, and any older write or read that a fault involves. A call that never returned is pending.
/// Requires that no thread is still recording. Throws Error if the logs have been overwritten.
Tally collect(std::span<const ThreadLog> thread_logs, const Setting& setting, History& history);

/// The same for a queue, which each round starts and ends with empty. The history is given no contract.
Tally collect_queue(std::span<const ThreadLog> thread_logs, const Setting& setting, History& history);

/// From the last value that was written before `read` to the last that it could have had.
Writes writes_during(std::span<const Lane> writers, const Burst& read);
/// How often the others' bursts overlapped a new one of the first lane.
std::uint64_t count_meetings(std::span<const Lane> peers);

/// The latest stop of each thread that fell in one of a witness's operations; for the writer, or else in a
/// write whose value the culprit could have had.
std::map<int, Stop> stops_in(const Witness& witness, std::span<const ThreadLog> thread_logs,
                             const Setting& setting);

}  // namespace bhat::recording
