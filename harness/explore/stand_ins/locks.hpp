// What the stand-ins that can wait have in common.
#pragma once

#include <pthread.h>

#include <ctime>

#include "explore/stand_ins/call.hpp"

namespace bhat::exploration {

/// How long a call may wait. All clocks are one, in nanoseconds.
struct Patience {
  enum class Kind : std::uint64_t { none, endless, until, lasting };
  Kind kind = Kind::endless;
  std::uint64_t time = 0;

  static Patience none() { return {Kind::none}; }
  /// Endless if `time` is null, or over a century.
  static Patience of(LibraryCall call, Kind kind, const timespec* time);
};

/// Sleeps until `queue` is woken, and returns false if the time ran out first. No step comes between the
/// caller's last and its joining that queue. `size` bytes there must be in memory that may be used.
bool sleep_on(LibraryCall call, const char* label, const void* queue, std::uint32_t size, Patience patience);

/// After a failed attempt to take `lock`: 0 to try again, EBUSY or ETIMEDOUT.
int wait_to_retry(LibraryCall call, const volatile void* lock, Patience patience);

// These return what the pthread functions do.
int lock_mutex(LibraryCall call, pthread_mutex_t* mutex, Patience patience = {});
int unlock_mutex(LibraryCall call, pthread_mutex_t* mutex);

}  // namespace bhat::exploration
