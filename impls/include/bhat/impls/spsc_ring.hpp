#pragma once

#include <bhat/impls/cache_line.hpp>

#include <array>
#include <atomic>
#include <cstdint>

namespace bhat::impls {

/// A ring for one producer and one consumer; neither waits. Each side stores only its own count, and looks at
/// the other's only when its last sight of that says full or empty. With 64 bits, no count comes round.
template <class T, std::size_t Capacity = 1024>
class SpscRing {
 public:
  static constexpr std::size_t capacity = Capacity;
  static constexpr bool producer_never_waits = true;
  static constexpr bool consumer_never_waits = true;

  bool push(const T& value) {
    const std::uint64_t at = pushed_.load(std::memory_order_relaxed);  // Only this side stores it.
    // Acquire: the consumer has finished with the slot before it is filled again.
    if (at - seen_popped_ == Capacity) seen_popped_ = popped_.load(std::memory_order_acquire);
    if (at - seen_popped_ == Capacity) return false;
    slots_[at % Capacity] = value;
    pushed_.store(at + 1, std::memory_order_release);  // Publishes the value.
    return true;
  }

  bool pop(T& out) {
    const std::uint64_t at = popped_.load(std::memory_order_relaxed);
    if (is_empty(at)) return false;
    out = slots_[at % Capacity];
    popped_.store(at + 1, std::memory_order_release);  // Hands the slot back.
    return true;
  }

 protected:
  bool is_empty(std::uint64_t at) {
    if (at == seen_pushed_) seen_pushed_ = pushed_.load(std::memory_order_acquire);
    return at == seen_pushed_;
  }

  std::array<T, Capacity> slots_{};
  alignas(kCacheLine) std::atomic<std::uint64_t> pushed_{0};
  alignas(kCacheLine) std::atomic<std::uint64_t> popped_{0};
  alignas(kCacheLine) std::uint64_t seen_popped_ = 0;
  alignas(kCacheLine) std::uint64_t seen_pushed_ = 0;
};

}  // namespace bhat::impls
