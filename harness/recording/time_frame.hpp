#pragma once

#include <bhat/error.hpp>

#include "recording/thread_log.hpp"

namespace bhat::recording {

[[noreturn]] inline void overwritten() { throw Error("the recording has been overwritten"); }

inline std::span<const Span> spans_of(const ThreadLog& thread_log) {
  if (thread_log.bursts > ThreadLog::kMaxBursts) overwritten();
  return std::span(thread_log.spans).first(thread_log.bursts);
}

/// Maps a round's stamps to small numbers.
struct TimeFrame {
  explicit TimeFrame(std::span<const ThreadLog> thread_logs) {
    for (const ThreadLog& thread_log : thread_logs) {
      if (thread_log.side.steps == 0) continue;
      const auto spans = spans_of(thread_log);
      first = std::min(first, spans.empty() ? thread_log.side.begin : spans.front().begin);
      last = std::max({last, thread_log.side.begin, spans.empty() ? last : spans.back().end});
    }
  }

  [[nodiscard]] Stamp operator()(Stamp stamp) const { return std::max<Stamp>(stamp - first, 0) + 1; }

  Stamp first = kNever;
  Stamp last = std::numeric_limits<Stamp>::min();
};

/// A thread that changes CPU can see the counter step back, by no more than the skew that is allowed for.
inline void add_burst(Lane& lane, Stamp begin, Stamp end, std::uint64_t size, Action action) {
  if (!lane.bursts.empty()) begin = std::max(begin, lane.bursts.back().begin);
  lane.bursts.push_back({begin, std::max(begin, end), static_cast<std::uint32_t>(size), action});
}

/// Adds the bursts of a thread that have ended, and returns how many operations they hold.
inline std::uint64_t add_ended_bursts(const ThreadLog& thread_log, Action action, const TimeFrame& frame,
                                      Lane& lane) {
  std::uint64_t operations = 0;
  for (const Span& span : spans_of(thread_log)) {
    if (span.size == 0) overwritten();
    add_burst(lane, frame(span.begin), frame(span.end), span.size, action);
    operations += span.size;
  }
  return operations;
}

}  // namespace bhat::recording
