#include "search/supply.hpp"

#include <algorithm>

#include "search/sources.hpp"

namespace bhat::search {

Supply::Supply(std::span<const Operation> operations, const Symbols& symbols) : of(operations.size()) {
  std::vector<std::pair<Value, Stamp>> sources;
  std::unordered_map<Value, Stamp> pending_from;
  for (Index i = 0; i < operations.size(); ++i) {
    const Operation& op = operations[i];
    const std::optional<Value> left = value_left(op, symbols);
    if (!left) continue;
    of[i].leaves = bit_of(*left);
    sources.emplace_back(*left, op.begin);
    if (!pending(op)) continue;
    Stamp& from = pending_from.try_emplace(*left, op.begin).first->second;
    from = std::min(from, op.begin);
  }
  std::ranges::sort(sources);
  for (Index i = 0; i < operations.size(); ++i) {
    const Call call(operations[i], symbols);
    if (call.action() == Action::write || call.result() == kFalse) continue;
    const Value value = call.action() == Action::read ? call.value() : call.item(0);
    if (const auto spare = pending_from.find(value);
        spare != pending_from.end() && spare->second <= operations[i].end)
      continue;
    of[i].needs = bit_of(value);
    const auto after = std::ranges::upper_bound(sources, std::pair(value, operations[i].end));
    if (after != sources.begin() && after[-1].first == value) of[i].last_source = after[-1].second;
  }
}

}  // namespace bhat::search
