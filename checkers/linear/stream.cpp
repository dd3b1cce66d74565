#include "linear/stream.hpp"

#include <algorithm>
#include <map>

#include "linear/linear.hpp"
#include "linear/window.hpp"

namespace bhat::linear {
namespace {

// For each of `values`, the last write that begins before `stamp`, or else the first. Their indexes do not
// hold.
std::vector<Operation> find_writes(const Slices& next, const std::vector<Value>& values, Stamp stamp) {
  std::map<Value, Operation> found;
  for (History slice; next(slice); slice.lanes.clear()) {
    for_each_operation(slice, [&](const Operation& op) {
      if (op.action != Action::write || std::ranges::count(values, op.value) == 0) return;
      if (op.begin <= stamp || !found.contains(op.value)) found[op.value] = op;
    });
  }
  std::vector<Operation> writes;
  writes.reserve(found.size());
  for (const auto& [value, write] : found) writes.push_back(write);
  return writes;
}

// A stage takes a value whose write is not in it for one that nobody wrote. The whole history knows better.
Verdict with_distant_writes(History stage, Verdict verdict, Spec spec, const std::function<Slices()>& open) {
  const Violation& violation = *verdict.violation();
  if (violation.kind != Kind::corrupt && violation.kind != Kind::torn) return verdict;
  const Operation read = violation.witness.operations.at(violation.witness.culprit.value());
  const auto* damage = stage.symbols.find<Damage>(read.value);
  std::vector<Value> missing = damage != nullptr ? writes_in(*damage) : std::vector{read.value};

  std::vector<Operation> operations;
  for_each_operation(stage, [&](const Operation& op) {
    if (op.action == Action::write) std::erase(missing, op.value);
    if (op.action == Action::write || op == read) operations.push_back(op);
  });
  for (const Operation& write : find_writes(open(), missing, read.end)) {
    operations.insert(write.begin <= read.end ? operations.begin() : operations.end(), write);
  }
  stage.lanes = make_lanes(operations);
  return linear::check(stage, spec).value_or(std::move(verdict));
}

}  // namespace

std::optional<Report> check_stream(const std::function<Slices()>& open, Spec spec) {
  // After a violation it goes on by the next weaker spec, to learn what the history does meet.
  std::optional<Spec> level = spec;
  std::optional<std::tuple<History, Verdict, Spec>> fault;
  SlidingWindow window;
  const Slices next = open();
  for (Stamp horizon = 0; true;) {
    const std::optional<Stamp> further = next(window.history());
    horizon = further.value_or(horizon);
    if (further && !window.due()) continue;
    if (!window.open_stage(horizon)) return std::nullopt;
    while (level) {
      std::optional<Verdict> verdict = linear::check(window.history(), *level);
      if (!verdict) return std::nullopt;
      if (verdict->outcome() == Outcome::holds) break;
      // A stale value is graver than an inversion, but any value at all may be safe.
      if (!fault || level != Spec::safe) fault = {window.history(), std::move(*verdict), *level};
      level = level == Spec::safe ? std::nullopt
                                  : std::optional(level == Spec::atomic ? Spec::regular : Spec::safe);
    }
    if (!further) break;
    window.close_stage(level == Spec::atomic);
  }

  if (!fault) return Report{Verdict::holds(), Algorithm::sweep};
  auto& [stage, verdict, failed] = *fault;
  return Report{with_distant_writes(std::move(stage), std::move(verdict), failed, open), Algorithm::sweep,
                level ? name(*level) : "none"};
}

}  // namespace bhat::linear
