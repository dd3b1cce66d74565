#include <bhat/error.hpp>
#include <bhat/symbols.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <array>

namespace bhat {
namespace {

constexpr std::array<std::string_view, 5> kActionNames{"read", "write", "cas", "enqueue", "dequeue"};

// Any other action is named by a text symbol.
Value symbol_of(Action action) {
  return kFirstSymbol + static_cast<Value>(action) - static_cast<Value>(kActionNames.size());
}

List items_of(const Symbol& symbol) {
  if (const auto* exchange = std::get_if<Exchange>(&symbol)) return {exchange->value, exchange->result};
  if (const auto* list = std::get_if<List>(&symbol)) return *list;
  return {};
}

std::string_view text_of(const Symbol& symbol) {
  if (const auto* number = std::get_if<Number>(&symbol)) return number->text;
  if (const auto* text = std::get_if<std::string>(&symbol)) return *text;
  return {};
}

template <class Items, class Show>
std::string show_some(const Items& items, std::size_t most, std::string_view between, Show show) {
  std::vector<std::string> shown;
  for (std::size_t i = 0; i < std::min(items.size(), most); ++i) shown.push_back(show(items[i]));
  if (items.size() > most) shown.emplace_back("…");
  return fmt::to_string(fmt::join(shown, between));
}

}  // namespace

std::vector<Value> writes_in(const Damage& damage) {
  std::vector<Value> writes;
  for (const Part& part : damage) {
    if (part.source == Part::Source::write) writes.push_back(part.write);
  }
  std::ranges::sort(writes);
  writes.erase(std::unique(writes.begin(), writes.end()), writes.end());
  return writes;
}

std::size_t Symbols::Hash::operator()(const Symbol& symbol) const {
  const auto* damage = std::get_if<Damage>(&symbol);
  const List items = damage != nullptr ? writes_in(*damage) : items_of(symbol);
  const std::string_view text = text_of(symbol);
  return XXH3_64bits_withSeed(text.data(), text.size(),
                              XXH3_64bits(items.data(), items.size() * sizeof(Value)));
}

Symbols::Extent Symbols::extent_of(const Symbol& symbol) const {
  const auto* damage = std::get_if<Damage>(&symbol);
  Extent extent{1 + text_of(symbol).size() + (damage != nullptr ? damage->size() : 0)};
  for (const Value item : items_of(symbol)) {
    if (item >= kFirstSymbol && item < kLowestInteger && !contains(item))
      throw Error("a value holds one that is not defined");
    const Extent inner = contains(item) ? extents_[item - kFirstSymbol] : Extent{};
    extent = {extent.size + inner.size, std::max(extent.depth, inner.depth + 1)};
  }
  return extent;
}

Value Symbols::intern(Symbol symbol) {
  if (const auto known = values_.find(symbol); known != values_.end()) return known->second;
  constexpr std::size_t kLargest = std::size_t{1} << 21;
  const Extent extent = extent_of(symbol);
  if (extent.depth > kMaxNesting) throw Error("a value nests deeper than the limit of {}", kMaxNesting);
  if (extent.size > kLargest) throw Error("a value is larger than the limit of {} items or bytes", kLargest);

  const Value value = kFirstSymbol + static_cast<Value>(entries_.size());
  extents_.push_back(extent);
  entries_.push_back(symbol);
  values_.emplace(std::move(symbol), value);
  return value;
}

Action Symbols::action(std::string_view name) {
  const auto* const known = std::ranges::find(kActionNames, name);
  if (known != kActionNames.end()) return static_cast<Action>(known - kActionNames.begin());
  return static_cast<Action>(intern(std::string(name)) - kFirstSymbol + kActionNames.size());
}

bool Symbols::knows(Action action) const {
  return action <= Action::dequeue || find<std::string>(symbol_of(action)) != nullptr;
}

std::string_view Symbols::name(Action action) const {
  if (action <= Action::dequeue) return kActionNames.at(static_cast<std::size_t>(action));
  return std::get<std::string>(entries_.at(symbol_of(action) - kFirstSymbol));
}

std::string Symbols::show(Action action) const { return printable(name(action)); }

std::string Symbols::show(Value value) const {
  if (value >= kNil && value <= kTrue) return std::array{"nil", "false", "true"}.at(value - kNil);
  if (const auto* text = find<std::string>(value)) return '"' + printable(*text) + '"';
  if (const auto* number = find<Number>(value)) return printable(number->text);
  if (const auto* exchange = find<Exchange>(value))
    return show(exchange->value) + " → " + show(exchange->result);
  if (const auto* list = find<List>(value)) {
    return '[' + printable(show_some(*list, 6, " ", [&](Value item) { return show(item); }), 120) + ']';
  }
  if (const auto* damage = find<Damage>(value)) {
    return show_some(*damage, 3, "|", [](const Part& part) {
      return part.source == Part::Source::write ? std::to_string(part.write) : "?";
    });
  }
  return std::to_string(value);
}

std::string Symbols::show_stamp(std::int64_t stamp) const {
  return unsigned_stamps ? std::to_string(static_cast<std::uint64_t>(stamp) ^ (std::uint64_t{1} << 63))
                         : std::to_string(stamp);
}

}  // namespace bhat
