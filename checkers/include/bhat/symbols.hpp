#pragma once

#include <bhat/value.hpp>

#include <string_view>
#include <unordered_map>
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

 private:
  struct Extent {
    std::size_t size = 1;
    std::size_t depth = 0;
  };
  struct Hash {
    std::size_t operator()(const Symbol& symbol) const;
  };

  [[nodiscard]] Extent extent_of(const Symbol& symbol) const;

  std::vector<Symbol> entries_;
  std::vector<Extent> extents_;
  std::unordered_map<Symbol, Value, Hash> values_;
};

}  // namespace bhat
