#pragma once

#include <atomic>

namespace bhat::impls {

/// A spinning lock for one writer or any number of readers. Unlocking releases, and locking acquires.
class ReadersWriters {
 public:
  void lock() {
    for (int idle = 0; !holders_.compare_exchange_strong(idle, kWriting, std::memory_order_acquire);)
      idle = 0;
  }
  void unlock() { holders_.store(0, std::memory_order_release); }

  void lock_shared() {
    for (int readers = 0;
         !holders_.compare_exchange_strong(readers, readers + 1, std::memory_order_acquire);) {
      if (readers == kWriting) readers = 0;
    }
  }
  void unlock_shared() { holders_.fetch_sub(1, std::memory_order_release); }

 private:
  static constexpr int kWriting = -1;

  std::atomic<int> holders_{0};
};

}  // namespace bhat::impls
