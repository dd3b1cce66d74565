#pragma once

#include <bhat/value.hpp>

#include <string_view>
#include <variant>

namespace bhat {

/// What an operation does. Those of a user's own model follow, by `Symbols::action`.
enum class Action : std::uint32_t { read, write, cas, enqueue, dequeue };

using Symbol = std::variant<std::string, Damage, List, Number, Exchange>;

inline constexpr std::size_t kMaxNesting = 64;

/// What a history's integers stand for, where they do not stand for themselves.
class Symbols {
 public:
  /// Equal symbols get equal values. Throws Error for one that nests past kMaxNesting or is too large to
  /// print.
  Value intern(Symbol symbol);

  /// Null unless `value` is an entry of this table that holds a T.
  template <class T>
  [[nodiscard]] const T* find(Value value) const {
    return contains(value) ? std::get_if<T>(&entries_[value - kFirstSymbol]) : nullptr;
  }
  [[nodiscard]] bool contains(Value value) const {
    return value >= kFirstSymbol && value < kFirstSymbol + static_cast<Value>(entries_.size());
  }
  [[nodiscard]] const std::vector<Symbol>& entries() const { return entries_; }

  Action action(std::string_view name);
  [[nodiscard]] std::string_view name(Action action) const;
  [[nodiscard]] bool knows(Action action) const;

  /// A short form for people: `42`, `nil`, `"x"`, `[1 2]`, `41|43`. It holds no control character.
  [[nodiscard]] std::string show(Value value) const;
  [[nodiscard]] std::string show(Action action) const;
  /// In full, as its file had it.
  [[nodiscard]] std::string show_stamp(std::int64_t stamp) const;

  /// The file has stamps of 2^63 and more, so all are held less 2^63.
  bool unsigned_stamps = false;
  /// The file's stamps have fractions, so all are held times ten to this.
  int stamp_decimals = 0;
  /// They were dates and times, and are held as seconds since 1970.
  bool stamps_are_dates = false;

 private:
  struct Extent {
    std::uint32_t size : 24 = 1;
    std::uint32_t depth : 8 = 0;
  };

  [[nodiscard]] Extent extent_of(const Symbol& symbol) const;
  std::uint32_t& bucket_for(const Symbol& symbol);

  std::vector<Symbol> entries_;
  std::vector<Extent> extents_;
  std::vector<std::uint32_t> buckets_;  // A hash table of places in `entries_`, each plus one.
};

}  // namespace bhat
