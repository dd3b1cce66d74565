#pragma once

namespace bhat::kinds {

/// What both engines say of a read that waits: as a reason, and after a witness's sentence.
inline constexpr const char* kMayBeAMailbox =
    "a read waited until the next write. If it is meant to, as a mailbox's is, give the subject "
    "`static constexpr bool read_waits_for_write = true`. If not, this is a hang";
inline constexpr const char* kLostWakeUp = " No read had had the latest value, so a wake-up was lost.";

}  // namespace bhat::kinds
