#pragma once

#include <array>

namespace bhat::impls {

/// The four-slot's two kinds of index. Each is one bit, but using one for the other does not compile.
enum class Pair : unsigned char { left, right };
enum class Slot : unsigned char { upper, lower };

constexpr Pair operator!(Pair pair) { return pair == Pair::left ? Pair::right : Pair::left; }
constexpr Slot operator!(Slot slot) { return slot == Slot::upper ? Slot::lower : Slot::upper; }

/// Two of T, chosen by a Pair or by a Slot.
template <class Index, class T>
struct Two {
  T& operator[](Index index) { return items[static_cast<std::size_t>(index)]; }
  const T& operator[](Index index) const { return items[static_cast<std::size_t>(index)]; }

  std::array<T, 2> items;
};

}  // namespace bhat::impls
