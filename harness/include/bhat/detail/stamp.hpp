// Readings of the CPU's counter that are ordered with the memory accesses around them.
// docs/soundness.md says why each barrier is there. All of them are compiler barriers too.
#pragma once

#include <atomic>
#include <cstdint>

namespace bhat::detail {

#if defined(__x86_64__)

inline std::int64_t read_counter() {
  std::uint32_t low = 0;
  std::uint32_t high = 0;
  asm volatile("rdtsc" : "=a"(low), "=d"(high) : : "memory");
  return static_cast<std::int64_t>(std::uint64_t{high} << 32 | low);
}
inline void hold_later_instructions() { asm volatile("lfence" : : : "memory"); }
inline void finish_loads() { asm volatile("lfence" : : : "memory"); }
inline void finish_loads_and_stores() { asm volatile("mfence; lfence" : : : "memory"); }

#elif defined(__aarch64__)

// The isb keeps the counter from being read ahead of a barrier, or of an earlier reading.
inline std::int64_t read_counter() {
  std::int64_t ticks = 0;
  asm volatile("isb; mrs %0, cntvct_el0" : "=r"(ticks) : : "memory");
  return ticks;
}
inline void hold_later_instructions() { asm volatile("isb" : : : "memory"); }
inline void finish_loads() { asm volatile("dsb ishld" : : : "memory"); }
inline void finish_loads_and_stores() { asm volatile("dsb ish" : : : "memory"); }

#else
#error "bhat: the hardware harness runs on x86-64 and AArch64"
#endif

/// Stamps come from the CPU's counter or, where that cannot be trusted, from one that all threads share.
struct Clock {
  std::atomic<std::int64_t>* logical = nullptr;

  /// Taken before any later access starts.
  [[nodiscard]] std::int64_t begin() const {
    const std::int64_t stamp = now();
    hold_later_instructions();
    return stamp;
  }

  /// Taken after every earlier load has its value.
  [[nodiscard]] std::int64_t end_of_loads() const {
    finish_loads();
    return now();
  }

  /// Taken after every earlier store has left the store buffer, so that all CPUs can see it.
  [[nodiscard]] std::int64_t end_of_stores() const {
    finish_loads_and_stores();
    return now();
  }

  [[nodiscard]] std::int64_t now() const {
    return logical != nullptr ? logical->fetch_add(1) : read_counter();
  }
};

}  // namespace bhat::detail
