// The sieve, with the conditions of REM in Pierce's thesis. Two threads take the factors from 2 up in turn.
#pragma once

#include <bhat/conditions.hpp>
#include <bhat/object.hpp>

#include <algorithm>

namespace bhat::specified {

inline constexpr int kSieveSize = 62;

constexpr Word multiples_of(Word factor) {
  Word bits = 0;
  for (Word multiple = 2 * factor; multiple < kSieveSize; multiple += factor) bits |= Word{1} << multiple;
  return bits;
}

template <class Implementation>
struct Sieve : Implementation {
  static constexpr int max_length = 3;

  /// As a mask.
  [[nodiscard]] Word primes_below(Word limit) const { return Word(this->word(0)) & ((Word{1} << limit) - 1); }

  static Op workload(Turn<Sieve>& turn) {
    return BHAT_CALL(turn, remove_multiples, 2 + turn.thread + 2 * turn.index);
  }

  // Every composite below the square of the next factor has been removed.
  static Op closing(Turn<Sieve>& turn) {
    const int next_factor = 2 + 2 * turn.length;
    return BHAT_CALL(turn, primes_below, std::min(next_factor * next_factor, kSieveSize));
  }

  struct Model {
    void remove_multiples(Word /*factor*/) {}
    static Word primes_below(Word limit) {
      Word primes = 0;
      for (Word number = 2; number < limit; ++number) {
        Word divisor = 2;
        while (divisor * divisor <= number && number % divisor != 0) ++divisor;
        if (divisor * divisor > number) primes |= Word{1} << number;
      }
      return primes;
    }
  };

  struct View {
    Word set;
  };

  [[nodiscard]] View view() const { return {Word(this->word(0))}; }

  void specify(Conditions<View>& c) const {
    c.evolution("the set only shrinks", [](const View& s, const View& t) { return (t.set & ~s.set) == 0; });
    c.guarantee("remove_multiples", "it removes only multiples of its factor",
                [](const View& s, const View& t, const Invocation& call) {
                  return (s.set & ~t.set & ~multiples_of(call.arguments[0])) == 0;
                });
    c.post("remove_multiples", "no multiple of its factor is left",
           [](const During<View>& during, const Invocation& call) {
             return (during.last().set & multiples_of(call.arguments[0])) == 0;
           });
  }
};

}  // namespace bhat::specified
