// Union-find, with the conditions of Collette and Jones's forest level.
#pragma once

#include <bhat/conditions.hpp>
#include <bhat/object.hpp>

#include <algorithm>
#include <array>

namespace bhat::specified {

inline constexpr int kElements = 8;

/// Sets of elements are masks.
struct Forest {
  /// Itself too, if it is on a cycle.
  [[nodiscard]] unsigned ancestors(Word a) const {
    unsigned found = 0;
    for (; father[a] != a && (found >> father[a]) % 2 == 0; a = father[a]) found |= 1U << father[a];
    return found;
  }
  [[nodiscard]] bool is_root(Word a) const { return father[a] == a; }
  [[nodiscard]] bool equivalent(Word a, Word b) const {
    return ((ancestors(a) | 1U << a) & (ancestors(b) | 1U << b)) != 0;
  }
  [[nodiscard]] unsigned class_of(Word a) const {
    unsigned members = 0;
    for (int b = 0; b < kElements; ++b) members |= equivalent(a, b) ? 1U << b : 0;
    return members;
  }

  std::array<std::uint8_t, kElements> father;
};

template <class Predicate>
bool for_all(Predicate holds) {
  for (int element = 0; element < kElements; ++element) {
    if (!holds(element)) return false;
  }
  return true;
}

template <class Implementation>
struct UnionFind : Implementation {
  // Few elements, so that calls meet. The first call can be any equate, so by symmetry it is always the same.
  static Op workload(Turn<UnionFind>& turn) {
    if (turn.thread == 0 && turn.index == 0) return BHAT_CALL(turn, equate, 0, 1);
    const int elements = std::clamp(turn.length + 1, 3, kElements);
    const int kind = turn.choose(turn.thread == 0 ? 3 : 2);  // Only one thread cleans up.
    const int a = turn.choose(elements);
    if (kind == 2) return BHAT_CALL(turn, cleanup, a);
    const int b = (a + 1 + turn.choose(elements - 1)) % elements;
    return kind == 0 ? BHAT_CALL(turn, equate, a, b) : BHAT_CALL(turn, test, std::min(a, b), std::max(a, b));
  }

  /// The partition: each element has the least of its class.
  struct Model {
    [[nodiscard]] bool test(Word a, Word b) const { return least[a] == least[b]; }
    void equate(Word a, Word b) {
      const auto [kept, gone] = std::minmax({least[a], least[b]});
      std::replace(least.begin(), least.end(), gone, kept);
    }
    void cleanup(Word /*a*/) {}

    std::array<std::uint8_t, kElements> least{0, 1, 2, 3, 4, 5, 6, 7};
  };

  using View = Forest;

  [[nodiscard]] View view() const {
    View s{};
    for (int element = 0; element < kElements; ++element)
      s.father[element] = static_cast<std::uint8_t>(this->father_[element].load());
    return s;
  }

  static bool body_unchanged(const View& s, const View& t) {
    return for_all([&](int e) { return s.is_root(e) || t.father[e] == s.father[e]; });
  }

  static bool evolves(const View& s, const View& t) {
    return s.father == t.father || for_all([&](int e) {
             return (s.class_of(e) & ~t.class_of(e)) == 0 &&
                    (t.ancestors(e) & s.class_of(e) & ~s.ancestors(e)) == 0;
           });
  }

  static bool leaves_other_classes(const View& s, const View& t, const Invocation& call) {
    return s.father == t.father || for_all([&](int e) {
             return s.equivalent(e, call.arguments[0]) || s.equivalent(e, call.arguments[1]) ||
                    t.class_of(e) == s.class_of(e);
           });
  }

  void specify(Conditions<View>& c) const {
    c.invariant("it is a forest",
                [](const View& s) { return for_all([&](int e) { return (s.ancestors(e) >> e) % 2 == 0; }); });
    c.evolution("classes only grow, and trees only shrink", evolves);

    c.guarantee("test", "it changes nothing",
                [](const View& s, const View& t) { return s.father == t.father; });
    c.post("test", "equivalent at first ⇒ t, and t ⇒ equivalent at last",
           [](const During<View>& during, const Invocation& call) {
             const View& decides = call.result != 0 ? during.last() : during.first();
             return decides.equivalent(call.arguments[0], call.arguments[1]) == (call.result != 0);
           });

    c.guarantee("equate", "only roots get a new father", body_unchanged);
    c.guarantee("equate", "other classes stay as they are", leaves_other_classes);
    c.post("equate", "the two are equivalent", [](const During<View>& during, const Invocation& call) {
      return during.last().equivalent(call.arguments[0], call.arguments[1]);
    });

    c.rely("cleanup", "only roots get a new father", body_unchanged);
    c.guarantee("cleanup", "roots stay, and only its element gets a new father",
                [](const View& s, const View& t, const Invocation& call) {
                  return for_all([&](int e) {
                    return t.is_root(e) == s.is_root(e) &&
                           (e == call.arguments[0] || t.father[e] == s.father[e]);
                  });
                });
    c.post("cleanup", "an element that had a grandfather has a new father",
           [](const During<View>& during, const Invocation& call) {
             const View& s = during.first();
             const Word a = call.arguments[0];
             return s.is_root(a) || s.is_root(s.father[a]) || during.last().father[a] != s.father[a];
           });
  }
};

}  // namespace bhat::specified
