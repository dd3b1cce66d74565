#pragma once

#include <bhat/impls/sieve.hpp>

namespace bhat::impls::faulty {

/// Faulty on purpose: a bit is cleared by a load and a store of its word, and the store puts back any bit
/// that another thread has cleared in between.
template <int Size>
class SieveLoadStore : public Sieve<Size> {
 public:
  void remove_multiples(int factor) {
    for (int multiple = 2 * factor; multiple < Size; multiple += factor) {
      std::atomic<std::uint64_t>& word = this->words_[multiple / 64];
      word.store(word.load() & ~this->bit_of(multiple));
    }
  }
};

}  // namespace bhat::impls::faulty
