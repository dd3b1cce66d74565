#pragma once

#include <bhat/impls/cache_line.hpp>

#include <array>
#include <atomic>
#include <cstdint>

namespace bhat::impls {

/// A wait-free ACM for one writer and up to `Readers` readers at a time, by counting readers in and out.
///
/// One word holds the current slot and how many reads have entered it, so a read learns its slot and is
/// counted in the same step. A slot is free once as many have left as had entered. Each reader pins at most
/// one slot and one more is current, so of Readers + 2 the writer finds a free one in a single pass.
template <class T, unsigned Readers = 8>
class MultiReader {
  static_assert(Readers + 2 <= 256, "a slot's index is one byte");

 public:
  static constexpr int max_readers = Readers;
  static constexpr bool writer_never_waits = true;
  static constexpr bool reader_never_waits = true;

  explicit MultiReader(const T& initial) { slots_[0].data = initial; }

  void write(const T& value) {
    do {
      next_ = (next_ + 1) % slots_.size();
      // Acquire: the copies of those who left are over.
    } while (next_ == current_ || slots_[next_].left.load(std::memory_order_acquire) != entered_[next_]);
    slots_[next_].data = value;
    const Word closed = door_.exchange(next_, std::memory_order_release);  // Publishes the data.
    entered_[current_] += closed - current_;
    current_ = next_;
  }

  void read(T& out) {
    Slot& slot = slots_[door_.fetch_add(kOneRead, std::memory_order_acquire) % kOneRead];
    out = slot.data;
    slot.left.fetch_add(kOneRead, std::memory_order_release);
  }

 private:
  // The counts sit above the index, so that they wrap together and never carry into it.
  using Word = std::uint64_t;
  static constexpr Word kOneRead = 256;

  struct alignas(kCacheLine) Slot {
    T data;
    std::atomic<Word> left{0};
  };

  std::array<Slot, Readers + 2> slots_;
  alignas(kCacheLine) std::atomic<Word> door_{0};
  alignas(kCacheLine) std::array<Word, Readers + 2> entered_{};  // This and the rest are the writer's own.
  Word current_ = 0;
  Word next_ = 0;
};

}  // namespace bhat::impls
