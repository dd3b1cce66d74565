#pragma once

#include <algorithm>

#include "explore/runtime/basics.hpp"

namespace bhat::exploration {

using Tick = std::uint16_t;

/// A vector clock: for each thread, how far into its events something reaches.
using Clock = PerThread<Tick>;

inline void raise_to(Clock& clock, const Clock& other) {
  for (int thread = 0; thread < kThreads; ++thread) clock[thread] = std::max(clock[thread], other[thread]);
}

inline void lower_to(Clock& clock, const Clock& other) {
  for (int thread = 0; thread < kThreads; ++thread) clock[thread] = std::min(clock[thread], other[thread]);
}

/// Zeroes what `known` has too, so that clocks which add the same to it are equal.
inline void drop_known(Clock& clock, const Clock& known) {
  for (int thread = 0; thread < kThreads; ++thread)
    clock[thread] = clock[thread] <= known[thread] ? 0 : clock[thread];
}

/// `firsts` names an event for each thread, or none with 0. Whether `clock` takes in one of them.
inline bool includes_any(const Clock& clock, const Clock& firsts) {
  bool any = false;
  for (int thread = 0; thread < kThreads; ++thread)
    any |= static_cast<Tick>(firsts[thread] - 1) < clock[thread];
  return any;
}

inline constexpr Clock kEverything{UINT16_MAX, UINT16_MAX, UINT16_MAX, UINT16_MAX};

}  // namespace bhat::exploration
