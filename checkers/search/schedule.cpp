#include "search/schedule.hpp"

#include <algorithm>
#include <map>

namespace bhat::search {
namespace {

void link_threads(std::span<const Operation> ops, std::vector<Role>& roles) {
  for (Index i = 0; i < ops.size(); ++i) roles[i].due = ops[i].end;
  for_each_hidden_order(ops, [&](Index earlier, Index later) {
    roles[later].follows = earlier;
    roles[earlier].followed = true;
  });
  for (auto role = roles.rbegin(); role != roles.rend(); ++role) {
    if (role->follows != kNobody) roles[role->follows].due = std::min(roles[role->follows].due, role->due);
  }
}

}  // namespace

Schedule::Schedule(std::span<const Operation> operations, const Symbols& symbols, const Model& model)
    : roles(operations.size()) {
  link_threads(operations, roles);
  std::map<std::pair<Action, Value>, Indexes> groups;
  for (std::uint32_t i = 0; i < operations.size(); ++i) {
    const Operation& op = operations[i];
    if (model.effect) roles[i].effect = model.effect(Call(op, symbols));
    accumulates = accumulates || roles[i].effect == Effect::accumulates;
    if (!bhat::pending(op)) by_due.push_back(i);
    if (bhat::pending(op) && roles[i].effect != Effect::observes) groups[{op.action, op.value}].push_back(i);
  }
  const auto begin_of = [&](std::uint32_t i) { return operations[i].begin; };
  by_begin = by_due;
  std::ranges::stable_sort(by_begin, {}, begin_of);
  std::ranges::stable_sort(by_due, {}, [&](std::uint32_t i) { return roles[i].due; });

  std::uint32_t slots = 0;
  Indexes free_slots;
  auto next = by_begin.begin();
  for (std::uint32_t turn = 0; turn < by_due.size(); ++turn) {
    Role& role = roles[by_due[turn]];
    for (; next != by_begin.end() && begin_of(*next) <= role.due; ++next) {
      if (free_slots.empty()) free_slots.push_back(slots++);
      roles[*next].slot = free_slots.back();
      free_slots.pop_back();
    }
    role.turn = turn;
    free_slots.push_back(role.slot);
  }
  for (auto& [kind, group] : groups) {
    std::ranges::stable_sort(group, {}, begin_of);
    for (const std::uint32_t i : group) roles[i].slot = slots++;
    pending.push_back(std::move(group));
  }
  words = (slots + 63) / 64;
}

}  // namespace bhat::search
