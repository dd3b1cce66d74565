// The values that operations carry.
#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace bhat {

/// An integer stands for itself. Anything else is a `Symbol`, and its Value an entry in a `Symbols` table,
/// so that checkers compare nothing but integers.
using Value = std::int64_t;

inline constexpr Value kNil = std::numeric_limits<Value>::min();
inline constexpr Value kLowestInteger = kNil + (Value{1} << 32);

/// A stretch of a damaged value, and where its bytes came from.
struct Part {
  enum class Source : std::uint8_t { write, untouched, unknown };

  std::uint32_t offset = 0;
  std::uint32_t length = 0;
  Source source = Source::unknown;
  Value write = 0;  ///< The value written, where the source is a write.

  bool operator==(const Part&) const = default;
  auto operator<=>(const Part&) const = default;  // NOLINT(modernize-use-nullptr): clang-tidy 14 errs.
};

/// What a read returned when that was not one whole value.
using Damage = std::vector<Part>;

/// The writes that `damage` holds parts of, each once. Two or more make it torn.
std::vector<Value> writes_in(const Damage& damage);

using Symbol = std::variant<std::string, Damage>;

class Symbols {
 public:
  /// Equal symbols get equal values.
  Value intern(Symbol symbol);

  /// Null unless `value` is an entry of this table that holds a T.
  template <class T>
  [[nodiscard]] const T* find(Value value) const {
    return contains(value) ? std::get_if<T>(&entries_[value - kFirst]) : nullptr;
  }
  [[nodiscard]] bool contains(Value value) const {
    return value >= kFirst && value < kFirst + static_cast<Value>(entries_.size());
  }
  [[nodiscard]] const std::vector<Symbol>& entries() const { return entries_; }

  /// A short form for people: `42`, `nil`, `"x"`, `41|43`.
  [[nodiscard]] std::string show(Value value) const;

 private:
  static constexpr Value kFirst = kNil + 1;
  std::vector<Symbol> entries_;
  std::map<Symbol, Value> values_;
};

}  // namespace bhat
