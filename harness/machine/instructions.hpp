// The instructions that differ by architecture, other than the stamps.
#pragma once

#include <cstddef>
#include <string_view>

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace bhat::machine {

inline constexpr std::size_t kCacheLine = 64;
/// Twice a line, since some processors fetch lines in pairs.
inline constexpr std::size_t kApart = 2 * kCacheLine;

#if defined(__x86_64__)

inline constexpr std::string_view kCounterName = "tsc";

inline bool counter_is_steady() {
  constexpr unsigned kInvariantTsc = 1U << 8;
  unsigned unused = 0;
  unsigned edx = 0;
  return __get_cpuid(0x80000007, &unused, &unused, &unused, &edx) != 0 && (edx & kInvariantTsc) != 0;
}
inline void relax() { asm volatile("pause"); }
inline void flush_line(const void* address) { asm volatile("clflush (%0)" : : "r"(address) : "memory"); }

#else

inline constexpr std::string_view kCounterName = "cntvct";

/// The architecture requires it of the system counter.
inline bool counter_is_steady() { return true; }
inline void relax() { asm volatile("yield"); }
inline void flush_line(const void* address) { asm volatile("dc civac, %0" : : "r"(address) : "memory"); }

#endif

}  // namespace bhat::machine
