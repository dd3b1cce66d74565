#pragma once

#include <bhat/impls/cache_line.hpp>
#include <bhat/impls/pair_and_slot.hpp>

#include <atomic>

namespace bhat::impls {

/// Simpson's four-slot ACM: one writer, one reader, neither waits, and they share only single bits.
/// The writer avoids the pair that the reader has claimed, and within a pair the slot that it wrote last.
/// The published proofs assume one order of all steps, so every access to a bit is seq_cst.
template <class T>
class FourSlot {
 public:
  static constexpr bool writer_never_waits = true;
  static constexpr bool reader_never_waits = true;

  explicit FourSlot(const T& initial) : data_{{{{initial, initial}, {initial, initial}}}} {}

  void write(const T& value) {
    const Pair pair = !reading_.load(std::memory_order_seq_cst);
    const Slot slot = !last_slot_[pair].load(std::memory_order_seq_cst);
    data_[pair][slot] = value;
    last_slot_[pair].store(slot, std::memory_order_seq_cst);
    last_pair_.store(pair, std::memory_order_seq_cst);
  }

  void read(T& out) {
    const Pair pair = last_pair_.load(std::memory_order_seq_cst);
    reading_.store(pair, std::memory_order_seq_cst);
    const Slot slot = last_slot_[pair].load(std::memory_order_seq_cst);
    out = data_[pair][slot];
  }

 protected:
  Two<Pair, Two<Slot, T>> data_;                                  // dsw, in the papers
  alignas(kCacheLine) Two<Pair, std::atomic<Slot>> last_slot_{};  // sw
  std::atomic<Pair> last_pair_{};                                 // lpw
  alignas(kCacheLine) std::atomic<Pair> reading_{};               // cpr
};

}  // namespace bhat::impls
