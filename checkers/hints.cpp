#include "hints.hpp"

#include <bhat/error.hpp>

#include <algorithm>

#include "history/builtin_operations.hpp"
#include "history/index.hpp"

namespace bhat {
namespace {

template <class Is>
bool any_operation(const History& history, Is is) {
  bool found = false;
  for_each_operation(history, [&](const Operation& op) { found = found || is(op); });
  return found;
}

std::string about_the_start(History& history, const Witness& witness, const CheckOptions& options) {
  const Operation& culprit = witness.operations[*witness.culprit];
  const Call call(culprit, witness.symbols);
  if (!has_initial_value(history.model) ||
      (culprit.action != Action::read && (culprit.action != Action::cas || call.result() == kFalse)))
    return "";
  const Value seen = culprit.action == Action::read ? culprit.value : call.item(0);
  const auto changed_before = [&](const Operation& op) {
    return op.action != Action::read && op.key == culprit.key &&
           (op.end < culprit.begin || (op.thread == culprit.thread && op.begin < culprit.begin)) &&
           Call(op, history.symbols).result() != kFalse;
  };
  if (seen == history.initial || witness.symbols.find<Damage>(seen) != nullptr ||
      any_operation(history, changed_before))
    return "";
  const Value initial = std::exchange(history.initial, seen);
  const bool holds = second_opinion(history, options) == Outcome::holds;
  history.initial = initial;
  return fmt::format("It was taken to start at {0}. If it started at {1}, give --initial {1}{2}.",
                     history.symbols.show(initial), history.symbols.show(seen),
                     holds ? ": then it holds" : "");
}

std::string about_an_empty_marker(const History& history, const Witness& witness) {
  const Operation& culprit = witness.operations[*witness.culprit];
  if (history.model != BuiltinModel::queue && history.model != BuiltinModel::stack) return "";
  const std::string_view name = witness.symbols.name(culprit.action);
  const bool looks_special = culprit.value <= 0 || culprit.value == INT32_MAX ||
                             culprit.value == UINT32_MAX || culprit.value == kNever;
  if ((name != "dequeue" && name != "pop") || !looks_special || culprit.value == kNil ||
      witness.symbols.find<Damage>(culprit.value) != nullptr ||
      any_operation(history, [&](const Operation& op) {
        return op.value == culprit.value && op.action != culprit.action;
      }))
    return "";
  return fmt::format("If {0} is what a {1} gives when it finds nothing, give --empty={0}.",
                     witness.symbols.show(culprit.value), name);
}

// Operations with the very same stamps are a burst, which the witness explains by itself.
std::string about_a_thread_that_overlaps_itself(const Witness& witness, const CheckOptions& options) {
  History apart = to_history(witness);
  std::vector<Operation> ops = flatten(apart);
  std::optional<ThreadId> thread;
  for_each_hidden_order(ops, [&](Index earlier, Index later) {
    const Operation& a = ops[earlier];
    if (a.end > ops[later].begin && (a.begin != ops[later].begin || a.end != ops[later].end))
      thread = a.thread;
  });
  if (!thread || ops.size() > kMaxThreads) return "";
  for (ThreadId own = 0; Operation & op : ops) op.thread = own++;
  apart.lanes = make_lanes(ops);
  if (second_opinion(apart, options) != Outcome::holds) return "";
  return fmt::format(
      "Thread {} begins one operation before its last has ended, and only its program order makes this a "
      "fault. If several callers share that name, give --ignore thread.",
      witness.symbols.show(*thread));
}

// Each key's order is judged alone, which is all there is to judge unless two threads hide some between keys.
bool hides_order_between_keys(const History& history) {
  return std::ranges::count_if(history.lanes, [](const Lane& lane) {
           bool hidden = false;
           std::optional<Operation> last;
           for_each_operation(lane, [&](const Operation& op) {
             hidden = hidden || (last && last->key != op.key && last->end >= op.begin);
             if (!pending(op)) last = op;
           });
           return hidden;
         }) > 1;
}

}  // namespace

Outcome second_opinion(const History& history, CheckOptions options) try {
  constexpr std::chrono::seconds kLongest{3};
  if (options.deadline.left().value_or(kLongest) >= kLongest) options.deadline = Deadline(kLongest);
  options.algorithm.reset();
  return examine(history, options).verdict.outcome();
} catch (const Error&) {
  return Outcome::inconclusive;
}

void add_hints(History& history, const CheckOptions& options, FileReport& report) {
  const auto note = [&](std::string sentence) {
    if (!sentence.empty()) report.reading.notes.push_back(std::move(sentence));
  };
  if (report.verdict.outcome() == Outcome::holds && report.keys > 1 && hides_order_between_keys(history))
    note(
        "Not checked: the order of a thread's operations on different keys, where their stamps do not show "
        "it.");
  const auto has_an_answer = [&](const Operation& op) {
    return !pending(op) && (op.action == Action::read || answer_of(Call(op, history.symbols)) != kNil);
  };
  if (history.model == BuiltinModel::set && !options.model && report.verdict.outcome() == Outcome::holds &&
      !any_operation(history, has_an_answer))
    report.verdict = Verdict::inconclusive(
        "no operation in it gave an answer, so there was nothing to check; if a field has them, give --field "
        "result=NAME");
  if (history.model == BuiltinModel::multi_register && !options.model)
    note(fmt::format("Each register was taken to start at {}, and a read of nil to say nothing.",
                     history.symbols.show(history.initial)));
  const Violation* violation = report.verdict.violation();
  if (violation == nullptr || !violation->witness.culprit || options.model) return;
  if (history.model == BuiltinModel::mutex && report.keys <= 1 && !report.reading.ignored_fields.empty())
    note("It was taken to be of one lock. If a field tells several apart, give --field key=NAME.");
  note(about_the_start(history, violation->witness, options));
  note(about_an_empty_marker(history, violation->witness));
  note(about_a_thread_that_overlaps_itself(violation->witness, options));
}

}  // namespace bhat
