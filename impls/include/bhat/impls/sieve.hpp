#pragma once

#include <array>
#include <atomic>
#include <cstdint>

namespace bhat::impls {

/// The sieve of Eratosthenes on the numbers below `Size`, as a bit mask. Any number of threads may each
/// remove the multiples of a number of their own. Clearing a bit twice is the same as once, so they need no
/// lock.
template <int Size>
class Sieve {
 public:
  Sieve() {
    for (auto& word : words_) word.store(~std::uint64_t{0}, std::memory_order_relaxed);
    words_[0].store(~std::uint64_t{3}, std::memory_order_relaxed);  // 0 and 1 are not prime.
  }

  /// REM, in the papers. Relaxed, since the bits publish nothing else.
  void remove_multiples(int factor) {
    for (int multiple = 2 * factor; multiple < Size; multiple += factor)
      words_[multiple / 64].fetch_and(~bit_of(multiple), std::memory_order_relaxed);
  }

  /// A bit for each of the 64 numbers from 64 × `index` that are left.
  [[nodiscard]] std::uint64_t word(int index) const { return words_[index].load(std::memory_order_relaxed); }

 protected:
  static constexpr std::uint64_t bit_of(int number) { return std::uint64_t{1} << number % 64; }

  std::array<std::atomic<std::uint64_t>, (Size + 63) / 64> words_;
};

}  // namespace bhat::impls
