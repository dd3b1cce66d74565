#pragma once

#include <bhat/impls/cache_line.hpp>

#include <atomic>

namespace bhat::impls {

/// One value, and a flag that says whose turn it is. It passes on every value, once and in order, and is no
/// ACM: each side waits for the other.
template <class T>
class OnePlaceBuffer {
 public:
  void enqueue(const T& value) {
    while (full_.load(std::memory_order_acquire)) {  // The consumer's copy is over.
    }
    value_ = value;
    full_.store(true, std::memory_order_release);  // Publishes the value.
  }

  T dequeue() {
    while (!full_.load(std::memory_order_acquire)) {
    }
    const T value = value_;
    full_.store(false, std::memory_order_release);  // Gives the place back.
    return value;
  }

 protected:
  T value_{};                                          // b, in the papers
  alignas(kCacheLine) std::atomic<bool> full_{false};  // f = rd
};

}  // namespace bhat::impls
