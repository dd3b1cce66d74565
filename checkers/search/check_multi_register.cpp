// Knossos's multi-register: each operation reads and writes several registers in one instant.
#include <algorithm>

#include "history/value_numbers.hpp"
#include "search/general.hpp"

namespace bhat::search {

Verdict check_multi_register(const History& history, const Deadline& deadline) {
  struct Access {
    bool writes;
    Index place;
    Value value;
  };
  const Symbols& symbols = history.symbols;
  ValueNumbers registers;
  std::unordered_map<Value, std::vector<Access>> accesses;
  for_each_operation(history, [&](const Operation& op) {
    const auto [own, is_new] = accesses.try_emplace(op.value);
    const auto* list = symbols.find<List>(op.value);
    if (!is_new || list == nullptr) return;
    for (const Value item : *list) {
      const Operation one{.value = item};
      const Call access(one, symbols);
      const auto* verb = symbols.find<std::string>(access.item(0));
      own->second.push_back(
          {verb != nullptr && *verb == ":write", registers.number_of(access.item(1)), access.item(2)});
    }
  });
  const auto step = [&](State& state, const Call& call) {
    return std::ranges::all_of(accesses.at(call.whole()), [&](const Access& access) {
      if (access.writes) state[access.place] = access.value;
      return call.pending() || access.value == kNil || state[access.place] == access.value;
    });
  };
  const auto effect = [&](const Call& call) {
    return std::ranges::any_of(accesses.at(call.whole()), &Access::writes) ? Effect::any : Effect::observes;
  };
  return check_model(history, {State(registers.size(), history.initial), step, effect}, deadline);
}

}  // namespace bhat::search
