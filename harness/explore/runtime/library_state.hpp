#pragma once

#include "explore/runtime/basics.hpp"

namespace bhat::exploration {

/// What the C and C++ libraries keep for one thread of the subject. It is part of the explored state.
struct LibraryState {
  static constexpr std::size_t kKeys = 8;
  static constexpr std::size_t kScratch = 1 << 15;

  std::array<std::uint64_t, 2> exceptions;  ///< As at `__cxa_get_globals`.
  std::array<void*, kKeys> key_values;
  std::uint64_t slept;  ///< Since any thread last read a clock, in nanoseconds.
  std::int32_t error_number;
  /// What the C++ library itself allocates, for exceptions, comes right after this structure.
  std::uint16_t scratch_bytes;
  std::uint16_t scratch_blocks;

  // Thread 0's serve all.
  std::array<std::uint32_t, 7> pointer_locks;
  std::uint16_t keys_made;
  std::uint16_t clock_was_read;

  [[nodiscard]] std::byte* scratch() { return reinterpret_cast<std::byte*>(this + 1); }
};
static_assert(sizeof(LibraryState) % 16 == 0);

}  // namespace bhat::exploration
