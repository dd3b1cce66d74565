#pragma once

#include <bhat/impls/cache_line.hpp>

#include <array>
#include <atomic>
#include <cstdint>

namespace bhat::impls {

/// The papers' intermediate ACM: N slots, and a reader that claims the last written one in a single step,
/// ⟨cr ← lw⟩. The writer avoids both of those slots, so there must be a third.
///
/// Both indexes share a word, which makes the claim one compare-and-swap. The reader retries it if a write
/// lands in between, so it is lock-free; the writer is wait-free.
template <class T, unsigned N = 3>
class NSlot {
  static_assert(N >= 3 && N <= 256, "the writer needs a slot that is neither claimed nor the last written");

 public:
  static constexpr bool writer_never_waits = true;
  static constexpr bool reader_never_waits = true;

  explicit NSlot(const T& initial) { data_.fill(initial); }

  void write(const T& value) {
    const Word seen = indexes_.load(std::memory_order_acquire);  // The reader has left its earlier slots.
    // A claim from now on can only be of the last written slot, which is avoided too.
    Word slot = (written(seen) + 1) % N;
    if (slot == claimed(seen)) slot = (slot + 1) % N;
    data_[slot] = value;
    indexes_.fetch_xor(written(seen) ^ slot, std::memory_order_release);  // lw ← cw, whatever cr is by now.
  }

  void read(T& out) {
    Word seen = indexes_.load(std::memory_order_relaxed);
    // Acquires the new slot's data, and releases the old slot.
    while (!indexes_.compare_exchange_weak(seen, written(seen) << 8 | written(seen),
                                           std::memory_order_acq_rel, std::memory_order_relaxed)) {
    }
    out = data_[written(seen)];
  }

 protected:
  using Word = std::uint32_t;
  static Word written(Word indexes) { return indexes & 0xFF; }  // lw
  static Word claimed(Word indexes) { return indexes >> 8; }    // cr

  std::array<T, N> data_;  // dw
  alignas(kCacheLine) std::atomic<Word> indexes_{0};
};

}  // namespace bhat::impls
