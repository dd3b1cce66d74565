#include "search/sources.hpp"

#include <algorithm>
#include <set>

namespace bhat::search {

std::optional<Value> value_left(const Operation& op, const Symbols& symbols) {
  const Call call(op, symbols);
  if (op.action == Action::write) return op.value;
  return op.action == Action::cas && call.result() != kFalse && call.item(0) != call.item(1)
             ? std::optional(call.item(1))
             : std::nullopt;
}

Sources::Sources(std::span<const Operation> operations, const Symbols& symbols, Stamp until)
    : ops_(operations), symbols_(symbols) {
  for (std::uint32_t i = 0; i < ops_.size(); ++i) {
    if (ops_[i].begin <= until && value_left(ops_[i], symbols))
      (pending(ops_[i]) ? pending_ : changes_).push_back(i);
  }
  std::ranges::stable_sort(changes_, {}, [&](std::uint32_t i) { return ops_[i].begin; });
  for (const std::uint32_t i : changes_)
    last_end_.push_back(std::max(ops_[i].end, last_end_.empty() ? ops_[i].end : last_end_.back()));
}

std::size_t Sources::begun_by(Stamp stamp) const {
  return std::ranges::partition_point(changes_, [&](std::uint32_t i) { return ops_[i].begin <= stamp; }) -
         changes_.begin();
}

bool Sources::suits(std::uint32_t change, std::uint32_t index) const {
  const Call call(ops_[index], symbols_);
  const bool same =
      value_left(ops_[change], symbols_) == (call.action() == Action::read ? call.value() : call.item(0));
  return change != index && same == (call.result() != kFalse);
}

std::uint32_t Sources::cover_of(std::uint32_t index) const {
  for (std::size_t at = begun_by(ops_[index].begin); at > 0; --at) {
    if (precedes(ops_[changes_[at - 1]], ops_[index])) return changes_[at - 1];
  }
  return kNobody;
}

Indexes Sources::visible_to(std::uint32_t index, std::uint32_t cover) const {
  Indexes visible;
  const auto consider = [&](std::uint32_t change) {
    const bool covered = cover != kNobody && precedes(ops_[change], ops_[cover]);
    if (!covered && !precedes(ops_[index], ops_[change]) && suits(change, index)) visible.push_back(change);
  };
  for (std::size_t at = begun_by(ops_[index].end);
       at > 0 && (cover == kNobody || last_end_[at - 1] >= ops_[cover].begin); --at) {
    consider(changes_[at - 1]);
  }
  std::ranges::for_each(pending_, consider);
  return visible;
}

std::uint32_t Sources::last_covered(std::uint32_t index, std::uint32_t cover) const {
  for (std::size_t at = cover == kNobody ? 0 : begun_by(ops_[cover].begin); at > 0; --at) {
    if (precedes(ops_[changes_[at - 1]], ops_[cover]) && suits(changes_[at - 1], index))
      return changes_[at - 1];
  }
  return kNobody;
}

std::optional<Sources::Part> Sources::close(const Indexes& chosen, bool simplify, std::size_t most) const {
  std::map<std::uint32_t, bool> members;  // Whether each was followed up.
  std::set<std::pair<std::uint32_t, std::uint32_t>> seen;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> todo;
  // A pending cas matters only where something saw it, so what it can have seen in turn lies after that one's
  // cover.
  const auto include = [&](std::uint32_t index, std::uint32_t inherited_cover, bool follow) {
    members[index] |= follow;
    if (!follow || ops_[index].action == Action::write) return;
    const std::uint32_t cover =
        pending(ops_[index]) && inherited_cover != kNobody ? inherited_cover : cover_of(index);
    if (seen.emplace(index, cover).second) todo.emplace_back(index, cover);
  };
  for (const std::uint32_t index : chosen) include(index, kNobody, true);
  while (!todo.empty() && members.size() <= most) {
    const auto [index, cover] = todo.back();
    todo.pop_back();
    Indexes needed = visible_to(index, cover);
    if (cover != kNobody) needed.push_back(cover);  // It shows why older changes are not there.
    for (const std::uint32_t change : needed) include(change, cover, !simplify || pending(ops_[change]));
  }
  if (members.size() > most) return std::nullopt;

  Part part;
  for (const auto& [index, followed] : members) {
    Operation& op = part.operations.emplace_back(ops_[index]);
    if (followed || op.action != Action::cas) continue;
    op.value = value_left(op, symbols_).value();
    op.action = Action::write;
    part.simplified = true;
  }
  return part;
}

}  // namespace bhat::search
