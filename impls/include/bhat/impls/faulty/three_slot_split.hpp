#pragma once

#include <bhat/impls/cache_line.hpp>

#include <array>
#include <atomic>

namespace bhat::impls::faulty {

/// Faulty on purpose: torn. This is NSlot with the claim in two steps (Pierce's thesis, C.3.3). Between them
/// the writer can finish one write, and start the next in the slot that the reader has chosen but not
/// claimed.
template <class T>
class ThreeSlotSplit {
 public:
  explicit ThreeSlotSplit(const T& initial) : data_{initial, initial, initial} {}

  void write(const T& value) {
    unsigned slot = (written_.load() + 1) % 3;
    if (slot == claimed_.load()) slot = (slot + 1) % 3;
    data_[slot] = value;
    written_.store(slot);
  }

  void read(T& out) {
    const unsigned slot = written_.load();
    claimed_.store(slot);
    out = data_[slot];
  }

 private:
  std::array<T, 3> data_;
  alignas(kCacheLine) std::atomic<unsigned> written_{0};
  alignas(kCacheLine) std::atomic<unsigned> claimed_{0};
};

}  // namespace bhat::impls::faulty
