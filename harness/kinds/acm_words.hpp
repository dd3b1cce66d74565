// What both engines say of an ACM.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <string>

namespace bhat::kinds {

/// Of a read that waits: as a reason, and after a witness's sentence.
inline constexpr const char* kMayBeAMailbox =
    "a read waited until the next write. If it is meant to, as a mailbox's is, give the subject "
    "`static constexpr bool read_waits_for_write = true`. If not, this is a hang";
inline constexpr const char* kLostWakeUp = " No read had had the latest value, so a wake-up was lost.";

/// Empty unless its limit on writes is so low that it looks like a number of threads.
inline std::string hint_at_max_writers(std::uint64_t max_writes, int max_writers) {
  if (max_writers > 1 || max_writes > 16) return "";
  return fmt::format(
      "Its max_writes of {} limits the writes to one object; for several writers, declare max_writers",
      max_writes);
}

}  // namespace bhat::kinds
