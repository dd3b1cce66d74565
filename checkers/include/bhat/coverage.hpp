// How much concurrency a history really holds.
#pragma once

#include <bhat/history.hpp>

#include <array>
#include <cstdint>

namespace bhat {

struct Coverage {
  /// Reads whose interval overlapped that of 0, 1, and 2 or more writes. A burst's stamps do not say which of
  /// its operations overlapped, so a burst of either side counts as one operation.
  std::array<std::uint64_t, 3> overlapping{};
  /// The other reads: those of each burst after its first.
  std::uint64_t in_bursts = 0;
  /// The overlapping reads that met a write which their thread had not met before. A writer that is preempted
  /// once can overlap thousands of reads, but makes one meeting.
  std::uint64_t meetings = 0;

  Coverage& operator+=(const Coverage& other);
  bool operator==(const Coverage&) const = default;
};

inline std::uint64_t overlaps(const Coverage& coverage) {
  return coverage.overlapping[1] + coverage.overlapping[2];
}

/// Intervals that only touch do not count. Requires that neither lane's ends fall.
Coverage measure_coverage(const Lane& writer, const Lane& reader);

}  // namespace bhat
