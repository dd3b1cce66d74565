#pragma once

#include <bhat/impls/cache_line.hpp>
#include <bhat/impls/pair_and_slot.hpp>

#include <atomic>

namespace bhat::impls {

/// The four-slot with one full fence a side, where the seq_cst form has three in all.
///
/// The fences make a Dekker pair. The reader claims a pair and then looks at its slot bit; the writer flips a
/// slot bit and, in its next write, looks at the claim. One of them must see the other's store: either the
/// reader takes the new slot, or the writer leaves the pair.
template <class T>
class FourSlotFenced {
 public:
  static constexpr bool writer_never_waits = true;
  static constexpr bool reader_never_waits = true;

  explicit FourSlotFenced(const T& initial) : data_{{{{initial, initial}, {initial, initial}}}} {}

  void write(const T& value) {
    const Pair pair = !reading_.load(std::memory_order_acquire);  // The reader's earlier copies are over.
    const Slot slot = !last_slot_[pair].load(std::memory_order_relaxed);  // Only this side stores it.
    data_[pair][slot] = value;
    last_slot_[pair].store(slot, std::memory_order_release);  // Publishes the data.
    last_pair_.store(pair, std::memory_order_release);        // Publishes the slot bit.
    std::atomic_thread_fence(std::memory_order_seq_cst);
  }

  void read(T& out) {
    const Pair pair = last_pair_.load(std::memory_order_acquire);
    reading_.store(pair, std::memory_order_release);  // Gives up the slot of the last read.
    std::atomic_thread_fence(std::memory_order_seq_cst);
    out = data_[pair][last_slot_[pair].load(std::memory_order_acquire)];
  }

 private:
  Two<Pair, Two<Slot, T>> data_;
  alignas(kCacheLine) Two<Pair, std::atomic<Slot>> last_slot_{};
  std::atomic<Pair> last_pair_{};
  alignas(kCacheLine) std::atomic<Pair> reading_{};
};

}  // namespace bhat::impls
