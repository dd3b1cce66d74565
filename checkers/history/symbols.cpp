#include <bhat/error.hpp>
#include <bhat/symbols.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <span>

#include "basics/decimal.hpp"

namespace bhat {
namespace {

constexpr std::array<std::string_view, 5> kActionNames{"read", "write", "cas", "enqueue", "dequeue"};

// Any other action is named by a text symbol.
Value symbol_of(Action action) {
  return kFirstSymbol + static_cast<Value>(action) - static_cast<Value>(kActionNames.size());
}

// `pair` is room for an exchange's two.
std::span<const Value> items_of(const Symbol& symbol, std::array<Value, 2>& pair) {
  if (const auto* exchange = std::get_if<Exchange>(&symbol))
    return pair = {exchange->value, exchange->result};
  if (const auto* list = std::get_if<List>(&symbol)) return *list;
  return {};
}

std::string_view text_of(const Symbol& symbol) {
  if (const auto* number = std::get_if<Number>(&symbol)) return number->text;
  if (const auto* text = std::get_if<std::string>(&symbol)) return *text;
  return {};
}

std::size_t hash_of(const Symbol& symbol) {
  std::array<Value, 2> pair{};
  const auto* damage = std::get_if<Damage>(&symbol);
  const List writes = damage != nullptr ? writes_in(*damage) : List{};
  const std::span<const Value> items = damage != nullptr ? writes : items_of(symbol, pair);
  const std::string_view text = text_of(symbol);
  return items.empty() ? XXH3_64bits(text.data(), text.size())
                       : XXH3_64bits(items.data(), items.size_bytes());
}

// Texts that are built up by appending differ at their ends.
std::string both_ends(std::string_view text) {
  if (text.size() <= 60) return printable(text, 60);
  std::size_t tail = text.size() - 20;
  while (tail < text.size() && (text[tail] & 0xC0) == 0x80) ++tail;
  return printable(text) + printable(text.substr(tail));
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

Symbols::Extent Symbols::extent_of(const Symbol& symbol) const {
  constexpr std::size_t kLargest = std::size_t{1} << 21;
  const auto* damage = std::get_if<Damage>(&symbol);
  std::size_t size = 1 + text_of(symbol).size() + (damage != nullptr ? damage->size() : 0);
  std::size_t depth = 0;
  std::array<Value, 2> pair{};
  for (const Value item : items_of(symbol, pair)) {
    if (item >= kFirstSymbol && item < kLowestInteger && !contains(item))
      throw Error("a value holds one that is not defined");
    const Extent inner = contains(item) ? extents_[item - kFirstSymbol] : Extent{};
    size += inner.size;
    depth = std::max<std::size_t>(depth, inner.depth + 1);
  }
  if (depth > kMaxNesting) throw Error("a value nests deeper than the limit of {}", kMaxNesting);
  if (size > kLargest) throw Error("a value is larger than the limit of {} items or bytes", kLargest);
  return {static_cast<std::uint32_t>(size & 0xFF'FFFF), static_cast<std::uint8_t>(depth)};
}

std::uint32_t& Symbols::bucket_for(const Symbol& symbol) {
  for (std::size_t at = hash_of(symbol);; ++at) {
    std::uint32_t& bucket = buckets_[at & (buckets_.size() - 1)];
    if (bucket == 0 || entries_[bucket - 1] == symbol) return bucket;
  }
}

Value Symbols::intern(Symbol symbol) {
  if (2 * entries_.size() >= buckets_.size()) {
    buckets_.assign(std::max<std::size_t>(16, 2 * buckets_.size()), 0);
    for (std::uint32_t i = 0; i < entries_.size(); ++i) bucket_for(entries_[i]) = i + 1;
  }
  std::uint32_t& bucket = bucket_for(symbol);
  if (bucket == 0) {
    extents_.push_back(extent_of(symbol));
    entries_.push_back(std::move(symbol));
    bucket = static_cast<std::uint32_t>(entries_.size());
  }
  return kFirstSymbol + bucket - 1;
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
  if (const auto* text = find<std::string>(value)) return '"' + both_ends(*text) + '"';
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
  const Decimal exact{unsigned_stamps ? stamp + (Wide{1} << 63) : Wide{stamp}, stamp_decimals};
  return stamps_are_dates ? show_date(exact) : show_decimal(exact);
}

}  // namespace bhat
