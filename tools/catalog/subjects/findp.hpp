// FINDP on every vector of six, with the conditions of SEARCH in Pierce's thesis. Indexes count from 0.
#pragma once

#include <bhat/conditions.hpp>
#include <bhat/object.hpp>

namespace bhat::specified {

/// A bit for each index that matches.
struct Pattern {
  static constexpr int kSize = 6;

  bool operator()(Word index) const { return index < kSize && (bits >> index) % 2 != 0; }

  Word bits;
};

template <template <class> class Implementation>
struct Findp : Implementation<Pattern> {
  static constexpr int variants = 1 << Pattern::kSize;
  static constexpr int max_length = 1;

  explicit Findp(int variant) : Implementation<Pattern>(Pattern::kSize, {variant}) {}

  static Op workload(Turn<Findp>& turn) {
    return turn.thread == 0 ? BHAT_CALL(turn, search_even) : BHAT_CALL(turn, search_odd);
  }
  static Op closing(Turn<Findp>& turn) { return BHAT_CALL(turn, top); }

  struct Model {
    explicit Model(int variant) : matches{variant} {}
    void search_even() {}
    void search_odd() {}
    [[nodiscard]] Word top() const {
      Word least = 0;
      while (least < Pattern::kSize && !matches(least)) ++least;
      return least;
    }
    Pattern matches;
  };

  struct View {
    Pattern matches;
    Word top;
  };

  [[nodiscard]] View view() const { return {this->matches_, this->top()}; }

  template <Word First>
  static bool none_below_top(const During<View>& during, const Invocation& /*call*/) {
    for (Word index = First; index < during.last().top; index += 2) {
      if (during.last().matches(index)) return false;
    }
    return true;
  }

  void specify(Conditions<View>& c) const {
    c.evolution("top only falls, and only to a match", [](const View& s, const View& t) {
      return t.top == s.top || (t.top < s.top && t.matches(t.top));
    });
    c.post("search_even", "no even index below top matches", none_below_top<0>);
    c.post("search_odd", "no odd index below top matches", none_below_top<1>);
  }
};

}  // namespace bhat::specified
