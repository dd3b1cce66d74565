#pragma once

#include <bhat/impls/atomic_words.hpp>
#include <bhat/impls/cache_line.hpp>

#include <atomic>
#include <climits>
#include <cstdint>

namespace bhat::impls {

/// One copy, and a count that is odd while it is being replaced. The writer never waits; any number of
/// readers retry until they have made a copy under one even count. With 64 bits, the count never comes round.
template <class T, class Count = std::uint64_t>
class Seqlock {
 public:
  static constexpr int max_readers = INT_MAX;
  static constexpr bool writer_never_waits = true;

  explicit Seqlock(const T& initial) : data_(initial) {}

  void write(const T& value) {
    const Count count = count_.load(std::memory_order_relaxed);  // Only this side stores it.
    count_.store(static_cast<Count>(count + 1), std::memory_order_relaxed);
    std::atomic_thread_fence(std::memory_order_release);  // Whoever sees a new word will see the odd count.
    data_.store(value);
    count_.store(static_cast<Count>(count + 2), std::memory_order_release);  // Publishes the data.
  }

  void read(T& out) const {
    for (;;) {
      const Count count = count_.load(std::memory_order_acquire);
      if (count % 2 != 0) continue;
      data_.load(out);
      std::atomic_thread_fence(std::memory_order_acquire);  // Pairs with the writer's fence.
      if (count_.load(std::memory_order_relaxed) == count) return;
    }
  }

 private:
  AtomicWords<T> data_;
  alignas(kCacheLine) std::atomic<Count> count_{0};
};

}  // namespace bhat::impls
