#include <bhat/value.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace bhat {
namespace {

std::string show_damage(const Damage& damage) {
  constexpr std::size_t kShown = 3;
  std::vector<std::string> parts;
  for (const Part& part : damage) {
    if (parts.size() == kShown) {
      parts.emplace_back("…");
      break;
    }
    parts.push_back(part.source == Part::Source::write ? std::to_string(part.write) : "?");
  }
  return fmt::to_string(fmt::join(parts, "|"));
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

Value Symbols::intern(Symbol symbol) {
  const auto [entry, is_new] = values_.try_emplace(symbol, kFirst + static_cast<Value>(entries_.size()));
  if (is_new) entries_.push_back(std::move(symbol));
  return entry->second;
}

std::string Symbols::show(Value value) const {
  if (value == kNil) return "nil";
  // Escaped, so that a history's text cannot steer the terminal.
  if (const auto* text = find<std::string>(value)) return fmt::format("{:?}", *text);
  if (const auto* damage = find<Damage>(value)) return show_damage(*damage);
  return std::to_string(value);
}

}  // namespace bhat
