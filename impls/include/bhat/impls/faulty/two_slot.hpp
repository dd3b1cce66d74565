#pragma once

#include <array>
#include <atomic>

namespace bhat::impls::faulty {

/// Faulty on purpose: torn. The writer alternates, so its second write during one read lands in the slot
/// being read.
template <class T>
class TwoSlot {
 public:
  explicit TwoSlot(const T& initial) : data_{initial, initial} {}

  void write(const T& value) {
    const unsigned slot = 1 - written_.load();
    data_[slot] = value;
    written_.store(slot);
  }

  void read(T& out) const { out = data_[written_.load()]; }

 private:
  std::array<T, 2> data_;
  std::atomic<unsigned> written_{0};
};

}  // namespace bhat::impls::faulty
