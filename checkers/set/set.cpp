#include "set/set.hpp"

#include <bhat/model.hpp>

#include <algorithm>
#include <map>

#include "history/builtin_operations.hpp"
#include "history/ties.hpp"
#include "search/general.hpp"
#include "set/membership.hpp"
#include "witness/shrink.hpp"

namespace bhat::set {
namespace {

// A linearization of the whole is one of any of its elements, with the reads cut down to those.
class Elements {
 public:
  explicit Elements(const History& history)
      : ops_(flatten(history)), part_{.symbols = history.symbols, .model = BuiltinModel::set} {
    for (Index i = 0; i < ops_.size(); ++i) {
      if (ops_[i].action != Action::read) {
        steps_of_[Call(ops_[i], part_.symbols).value()].push_back(i);
      } else if (!pending(ops_[i])) {
        reads_.push_back(i);
        for (const Value element : elements_read(ops_[i], part_.symbols)) steps_of_[element];
      }
    }
    for (const auto& [element, steps] : steps_of_) all_.push_back(element);
  }

  [[nodiscard]] Index count() const { return static_cast<Index>(all_.size()); }
  [[nodiscard]] bool has_reads() const { return !reads_.empty(); }
  [[nodiscard]] bool are_independent() const { return reads_.empty() && !hides_order(ops_); }

  /// The history of those alone. It lasts until the next is asked for.
  const History& only(Indexes chosen) {
    std::ranges::sort(chosen);
    Indexes steps = reads_;
    List kept;
    for (const Index number : chosen) {
      const Indexes& own = steps_of_[kept.emplace_back(all_[number])];
      steps.insert(steps.end(), own.begin(), own.end());
    }
    std::vector<Operation> part = pick(ops_, std::move(steps));
    for (Operation& op : part) {
      if (op.action != Action::read) continue;
      const std::span<const Value> read = elements_read(op, part_.symbols);
      List seen;
      for (const Value element : kept) {
        const auto [from, to] = std::equal_range(read.begin(), read.end(), element);
        seen.insert(seen.end(), from, to);
      }
      op.value = part_.symbols.intern(std::move(seen));
    }
    part_.lanes = make_lanes(part);
    return part_;
  }

 private:
  std::vector<Operation> ops_;
  History part_;
  Indexes reads_;
  std::map<Value, Indexes> steps_of_;
  List all_;
};

Verdict explain_part(const History& part, bool has_reads, const Deadline& deadline) {
  Verdict verdict = search::check_model(part, set_model(), deadline);
  const Violation* violation = verdict.violation();
  if (violation == nullptr || !has_reads) return verdict;
  return std::ranges::count(violation->witness.operations, Action::read, &Operation::action) == 0
             ? verdict
             : with_more_said(verdict,
                              " Reads of the whole set are shown with only the elements that matter.");
}

// The element that the search was stuck on, by itself. That takes one pass, and usually shows the fault.
std::optional<Verdict> refute_obstacle(const History& history, Index obstacle, const Deadline& deadline) {
  std::optional<Value> element;
  for_each_operation(history, [&, at = Index{0}](const Operation& op) mutable {
    if (at++ == obstacle && op.action != Action::read) element = Call(op, history.symbols).value();
  });
  if (!element) return std::nullopt;
  std::vector<Operation> own;
  for_each_operation(history, [&](const Operation& op) {
    if (op.action != Action::read && Call(op, history.symbols).value() == *element) own.push_back(op);
  });
  Verdict verdict = search::check_operations(history, own, set_model(), deadline);
  return verdict.violation() != nullptr ? std::optional(std::move(verdict)) : std::nullopt;
}

}  // namespace

Model set_model() {
  const auto step = [](State& members, const Call& call) {
    if (call.action() == Action::read) {
      for (std::size_t i = 0; i < members.size(); ++i) {
        if (call.item(i) != members[i]) return call.pending();
      }
      return call.pending() || call.item(members.size()) == kNil;
    }
    const auto at = std::ranges::lower_bound(members, call.value());
    const bool present = at != members.end() && *at == call.value();
    const bool adds = call.name() == "add";
    if (adds && !present) members.insert(at, call.value());
    if (call.name() == "remove" && present) members.erase(at);
    return answer_of(call) == kNil || (answer_of(call) == kTrue) == (adds != present);
  };
  const auto effect = [](const Call& call) {
    const bool looks = call.action() == Action::read || call.name() == "contains";
    return looks || answer_of(call) == kFalse ? Effect::observes : Effect::any;
  };
  return {{}, step, effect};
}

Verdict check(const History& history, const Deadline& deadline) {
  constexpr std::uint64_t kPatience = 2000;
  Attempt attempt = follow_membership(history, deadline, kPatience);
  if (attempt.status == Attempt::Status::holds) return Verdict::holds();
  if (auto verdict = refute_obstacle(history, attempt.obstacle, deadline)) return std::move(*verdict);

  Elements elements(history);
  Indexes all;
  for (Index element = 0; element < elements.count(); ++element) {
    const History& part = elements.only({all.emplace_back(element)});
    if (follow_membership(part, deadline, kPatience).status == Attempt::Status::holds) continue;
    if (Verdict verdict = explain_part(part, elements.has_reads(), deadline); verdict.violation() != nullptr)
      return verdict;
  }
  if (elements.are_independent()) return Verdict::holds();

  if (attempt.status == Attempt::Status::gave_up) attempt = follow_membership(history, deadline, kNoLimit);
  if (attempt.status == Attempt::Status::holds) return Verdict::holds();
  const Indexes few = shrink(all, [&](const Indexes& chosen) {
    return follow_membership(elements.only(chosen), deadline, kNoLimit).status == Attempt::Status::fails;
  });
  return explain_part(elements.only(few), elements.has_reads(), deadline);
}

}  // namespace bhat::set
