#include "linear/linear.hpp"

#include <algorithm>
#include <stdexcept>

#include "linear/explain.hpp"
#include "linear/sweep.hpp"

namespace bhat::linear {
namespace {

std::optional<Operation> first_unwritten(const History& history, const Numbered& numbered) {
  std::optional<Operation> first;
  // The numbered lanes hold the same operations, less the reads that never returned.
  auto lane = numbered.history.lanes.begin();
  std::size_t at = 0;
  for_each_operation(history, [&](const Operation& op) {
    for (; lane->thread != op.thread; at = 0) ++lane;
    if (op.action == Action::read && pending(op)) return;
    if (lane->values[at++] == kNotWritten && (!first || op.begin < first->begin)) first = op;
  });
  return first;
}

std::optional<Violation> gravest_fault(const History& history, const Numbered& numbered, Spec spec) {
  if (const auto read = first_unwritten(history, numbered))
    return explain_unwritten(history, numbered, *read);
  for (const Kind kind : {Kind::future, Kind::stale, Kind::inversion}) {
    if (kind == Kind::stale && spec == Spec::monotonic) continue;
    if (kind == Kind::inversion && (spec == Spec::regular || spec == Spec::safe)) continue;
    const Scope scope =
        kind == Kind::inversion && spec == Spec::monotonic ? Scope::one_thread : Scope::all_threads;
    if (const auto conflict = find_conflict(numbered, kind, scope)) {
      return explain_conflict(history, numbered, kind, *conflict);
    }
  }
  if (spec == Spec::atomic) throw std::logic_error("the sweep failed on a history that has no conflict");
  return std::nullopt;
}

}  // namespace

// What is atomic meets the weaker specifications too, so the quick sweep settles most histories.
std::optional<Verdict> check(const History& history, Spec spec) {
  return sweep(history) ? Verdict::holds() : check_closely(history, spec);
}

std::optional<Verdict> check_closely(const History& history, Spec spec) {
  const bool lamport = spec == Spec::regular || spec == Spec::safe;
  const std::optional<Numbered> numbered =
      lamport ? number_each_read(history, spec == Spec::safe) : number_writes(history);
  if (!numbered) return std::nullopt;
  if (sweep(numbered->history)) return Verdict::holds();
  std::optional<Violation> fault = gravest_fault(history, *numbered, spec);
  return fault ? Verdict::violated(std::move(*fault)) : Verdict::holds();
}

}  // namespace bhat::linear
