#pragma once

#include <bhat/impls/cache_line.hpp>

#include <atomic>
#include <climits>
#include <deque>

namespace bhat::impls {

/// The papers' abstract ACM: every value ever written, and a mark on the freshest. Nothing is overwritten,
/// so nothing can clash, and any number may read. The price is memory that grows with every write.
template <class T>
class Sequence {
 public:
  static constexpr int max_readers = INT_MAX;
  static constexpr bool reader_never_waits = true;
  /// bhat starts a new object after so many writes, to keep its own memory bounded.
  static constexpr std::size_t max_writes = (std::size_t{1} << 24) / sizeof(T) + 1;

  explicit Sequence(const T& initial) : data_{initial}, fresh_(&data_.back()) {}

  void write(const T& value) {
    data_.push_back(value);                                  // A deque never moves its elements.
    fresh_.store(&data_.back(), std::memory_order_release);  // Publishes the data.
  }

  void read(T& out) const { out = *fresh_.load(std::memory_order_acquire); }

 protected:
  std::deque<T> data_;                               // data-w, in the papers
  alignas(kCacheLine) std::atomic<const T*> fresh_;  // fresh-w
};

}  // namespace bhat::impls
