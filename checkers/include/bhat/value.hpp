// The values that operations carry.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

namespace bhat {

/// An integer stands for itself. Anything else is one of the constants below or an entry in a `Symbols`
/// table, so that checkers compare nothing but integers.
using Value = std::int64_t;

inline constexpr Value kNil = std::numeric_limits<Value>::min();
inline constexpr Value kFalse = kNil + 1;
inline constexpr Value kTrue = kNil + 2;
inline constexpr Value kFirstSymbol = kNil + 16;
inline constexpr Value kLowestInteger = kNil + (Value{1} << 32);

/// A stretch of a damaged value, and where its bytes came from.
struct Part {
  enum class Source : std::uint8_t { write, untouched, unknown };

  std::uint32_t offset = 0;
  std::uint32_t length = 0;
  Source source = Source::unknown;
  Value write = 0;  ///< The value written, where the source is a write.

  bool operator==(const Part&) const = default;
};

/// What a read returned when that was not one whole value.
using Damage = std::vector<Part>;

/// The writes that `damage` holds parts of, each once. Two or more make it torn.
std::vector<Value> writes_in(const Damage& damage);

using List = std::vector<Value>;

/// A number that is no Value by itself: a fraction, or an integer that is too large. As JSON spells it.
struct Number {
  std::string text;
  bool operator==(const Number&) const = default;
};

/// What an operation carries when it has both an argument and a result.
struct Exchange {
  Value value = kNil;
  Value result = kNil;
  bool operator==(const Exchange&) const = default;
};

}  // namespace bhat
