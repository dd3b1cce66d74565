#include "linear/conflict.hpp"

#include <algorithm>

namespace bhat::linear {
namespace {

// The least number that an operation must have if it is to belong after `op`.
Value least_after(const Operation& op) { return op.value + (op.action == Action::read ? 1 : 0); }

// For each number, the earliest end of an `action` with that number or a greater one.
std::vector<Stamp> earliest_ends(const Numbered& numbered, Action action) {
  std::vector<Stamp> ends(numbered.values.size() + 1, kNever);
  for_each_operation(numbered.history, [&](const Operation& op) {
    if (op.action == action) ends[op.value] = std::min(ends[op.value], op.end);
  });
  for (std::size_t i = ends.size() - 1; i > 0; --i) ends[i - 1] = std::min(ends[i - 1], ends[i]);
  return ends;
}

std::optional<Operation> first_overtaken(const Numbered& numbered, Action earlier, Action later,
                                         Scope scope) {
  const std::vector<Stamp> ends = earliest_ends(numbered, earlier);
  std::optional<Operation> first;
  Value own_greatest = kNotWritten;
  for_each_operation(numbered.history, [&](const Operation& op) {
    if (op.index == 0) own_greatest = kNotWritten;
    const bool overtaken =
        own_greatest >= least_after(op) || (scope == Scope::all_threads && ends[least_after(op)] < op.begin);
    if (op.action == later && overtaken && (!first || op.begin < first->begin)) first = op;
    if (op.action == earlier) own_greatest = std::max(own_greatest, op.value);
  });
  return first;
}

}  // namespace

std::optional<Conflict> find_conflict(const Numbered& numbered, Kind kind, Scope scope) {
  const Action earlier = kind == Kind::stale ? Action::write : Action::read;
  const Action later = kind == Kind::future ? Action::write : Action::read;
  const std::optional<Operation> overtaken = first_overtaken(numbered, earlier, later, scope);
  if (!overtaken) return std::nullopt;

  // Of those that overtook it, the last is the nearest in the timeline.
  std::optional<Operation> last;
  for_each_operation(numbered.history, [&](const Operation& op) {
    if (op.action == earlier && op.value >= least_after(*overtaken) && precedes(op, *overtaken) &&
        (scope == Scope::all_threads || op.thread == overtaken->thread) &&
        (!last || op.begin >= last->begin)) {
      last = op;
    }
  });
  return Conflict{last.value(), *overtaken};
}

}  // namespace bhat::linear
