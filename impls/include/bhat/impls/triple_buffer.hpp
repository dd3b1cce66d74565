#pragma once

#include <bhat/impls/cache_line.hpp>

#include <array>
#include <atomic>

namespace bhat::impls {

/// Each side owns one buffer and trades it for the middle one. One writer, one reader, neither waits.
/// Both exchanges are acq_rel: each hands over a buffer that it has used and takes one that the other has.
template <class T>
class TripleBuffer {
 public:
  static constexpr bool writer_never_waits = true;
  static constexpr bool reader_never_waits = true;

  explicit TripleBuffer(const T& initial) : data_{initial, initial, initial} {}

  void write(const T& value) {
    data_[back_] = value;
    back_ = middle_.exchange(back_ | kNew, std::memory_order_acq_rel) & ~kNew;
  }

  void read(T& out) {
    // Relaxed, since only this side clears the flag, and the exchange orders the data.
    if ((middle_.load(std::memory_order_relaxed) & kNew) != 0) {
      front_ = middle_.exchange(front_, std::memory_order_acq_rel) & ~kNew;
    }
    out = data_[front_];
  }

 private:
  // The flag travels in the index's word. Apart, they could be seen out of step.
  static constexpr unsigned kNew = 4;

  std::array<T, 3> data_;
  alignas(kCacheLine) std::atomic<unsigned> middle_{0};
  alignas(kCacheLine) unsigned back_ = 1;
  alignas(kCacheLine) unsigned front_ = 2;
};

}  // namespace bhat::impls
