#pragma once

#include <bhat/impls/cache_line.hpp>
#include <bhat/impls/pair_and_slot.hpp>

#include <atomic>

namespace bhat::impls::faulty {

/// Faulty on purpose: torn, even on x86. Release and acquire let a load pass an earlier store, so the reader
/// can take a slot while its claim is still in its store buffer, and the writer, seeing no claim, overwrites
/// it.
template <class T>
class FourSlotAcqRel {
 public:
  explicit FourSlotAcqRel(const T& initial) : data_{{{{initial, initial}, {initial, initial}}}} {}

  void write(const T& value) {
    const Pair pair = !reading_.load(std::memory_order_acquire);
    const Slot slot = !last_slot_[pair].load(std::memory_order_acquire);
    data_[pair][slot] = value;
    last_slot_[pair].store(slot, std::memory_order_release);
    last_pair_.store(pair, std::memory_order_release);
  }

  void read(T& out) {
    const Pair pair = last_pair_.load(std::memory_order_acquire);
    reading_.store(pair, std::memory_order_release);
    out = data_[pair][last_slot_[pair].load(std::memory_order_acquire)];
  }

 private:
  Two<Pair, Two<Slot, T>> data_;
  alignas(kCacheLine) Two<Pair, std::atomic<Slot>> last_slot_{};
  alignas(kCacheLine) std::atomic<Pair> last_pair_{};
  alignas(kCacheLine) std::atomic<Pair> reading_{};
};

}  // namespace bhat::impls::faulty
