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

// After a violation it goes on by the next weaker spec, to learn what the history does meet.
class Grader {
 public:
  explicit Grader(Spec spec) : level_(spec) {}

  // False if the stage is not of one writer with distinct values.
  bool grade(const History& stage) {
    while (level_) {
      std::optional<Verdict> verdict = linear::check(stage, *level_);
      if (!verdict || verdict->outcome() == Outcome::holds) return verdict.has_value();
      // A stale value is graver than an inversion, but any value at all may be safe.
      if (!fault_ || level_ != Spec::safe) fault_ = {stage, std::move(*verdict), *level_};
      level_ = level_ == Spec::safe ? std::nullopt
                                    : std::optional(level_ == Spec::atomic ? Spec::regular : Spec::safe);
    }
    return true;
  }

  [[nodiscard]] bool still_atomic() const { return level_ == Spec::atomic; }

  Report report(const std::function<Slices()>& open) && {
    if (!fault_) return {Verdict::holds(), Algorithm::sweep};
    auto& [stage, verdict, spec] = *fault_;
    return {with_distant_writes(std::move(stage), std::move(verdict), spec, open), Algorithm::sweep,
            level_ ? name(*level_) : "none"};
  }

 private:
  std::optional<Spec> level_;
  std::optional<std::tuple<History, Verdict, Spec>> fault_;
};

}  // namespace

std::optional<Report> check_stream(const std::function<Slices()>& open, Spec spec) {
  Grader grader(spec);
  SlidingWindow window;
  const Slices next = open();
  for (Stamp horizon = 0; true;) {
    const std::optional<Stamp> further = next(window.history());
    horizon = further.value_or(horizon);
    if (further && !window.due()) continue;
    if (!window.open_stage(horizon) || !grader.grade(window.history())) return std::nullopt;
    if (!further) return std::move(grader).report(open);
    window.close_stage(grader.still_atomic());
  }
}

}  // namespace bhat::linear
