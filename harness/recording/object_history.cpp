#include "recording/object_history.hpp"

#include <bhat/check.hpp>
#include <bhat/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

namespace bhat::recording {
namespace {

using Returns = abi::Op::Returns;

Value as_value(Word word, Symbols& symbols) {
  return word == kNil || word >= kLowestInteger ? word : symbols.intern(Number{std::to_string(word)});
}

Operation queue_operation(const RecordedCall& call, Symbols& symbols) {
  const std::string_view name = call.op.name;
  if (name == "enqueue" && call.op.arity > 0 && call.op.returns != Returns::word) {
    const bool refused = call.op.returns == Returns::truth && call.result == 0 && call.end != kNever;
    return {call.thread, Action::enqueue, refused ? kNil : as_value(call.op.arguments[0], symbols),
            call.begin, call.end};
  }
  if (name == "dequeue" && call.op.returns == Returns::word)
    return {call.thread, Action::dequeue, call.end == kNever ? kNil : as_value(call.result, symbols),
            call.begin, call.end};
  throw Error("the model bhat::Queue has void or bool enqueue(value) and bhat::Word dequeue(), but not {}",
              describe_call(call.op));
}

Operation operation_of(const RecordedCall& call, Symbols& symbols) {
  List arguments;
  for (const Word word : std::span(call.op.arguments).first(call.op.arity))
    arguments.push_back(as_value(word, symbols));
  Value value = arguments.empty() ? kNil : arguments.size() == 1 ? arguments[0] : symbols.intern(arguments);
  if (call.op.returns != Returns::nothing && call.end != kNever) {
    const Value result = call.op.returns == Returns::word ? as_value(call.result, symbols)
                         : call.result != 0               ? kTrue
                                                          : kFalse;
    value = arguments.empty() ? result : symbols.intern(Exchange{value, result});
  }
  return {call.thread, symbols.action(call.op.name), value, call.begin, call.end};
}

std::vector<Operation> operations_of(const abi::Shape& shape, std::span<const RecordedCall> calls,
                                     History& history) {
  if (shape.queue) history.model = BuiltinModel::queue;
  std::vector<Operation> operations;
  operations.reserve(calls.size());
  for (const RecordedCall& call : calls)
    operations.push_back((shape.queue ? queue_operation : operation_of)(call, history.symbols));
  history.lanes = make_lanes(operations);
  return operations;
}

}  // namespace

History history_of(const abi::Shape& shape, std::span<const RecordedCall> calls) {
  History history;
  operations_of(shape, calls, history);
  return history;
}

abi::Draw turn_of(const abi::Object& object, int thread, int index, int length) {
  return {.thread = thread,
          .index = index,
          .length = length,
          .uniques_before = object.opening_calls + Word{thread} * length};
}

abi::Draw opening_turn(const abi::Object& object, int index) {
  return {.index = index, .length = object.opening_calls};
}

abi::Draw closing_turn(const abi::Object& object, int index, int length) {
  return turn_of(object, object.shape.threads, index, length);
}

unsigned answer_bit(const abi::Op& op, Word result) {
  using enum Answer;
  if (op.returns == Returns::nothing) return 0;
  if (op.returns == Returns::truth) return bit_of(result != 0 ? truth : falsehood);
  return bit_of(result == kNil ? nil : result < 0 ? negative : result == 0 ? zero : positive);
}

unsigned success_bits(const RecordedCall& call, std::span<const RecordedCall> calls) {
  const auto succeeded = [](const RecordedCall& one) {
    return one.op.returns == Returns::nothing || one.result != (one.op.returns == Returns::truth ? 0 : kNil);
  };
  const auto took_the_lock = [&](const RecordedCall& one) {
    return one.end != kNever && std::string_view(one.op.name) == abi::kTakesTheLock && succeeded(one);
  };
  const auto by_another = [&](const RecordedCall& other) {
    return other.thread != call.thread && took_the_lock(other);
  };
  const bool may_fail = call.op.model_sees_result && call.op.returns != Returns::nothing;
  return (may_fail ? kMayFail | (succeeded(call) ? kSucceeded : 0) : 0) |
         (took_the_lock(call) && std::ranges::any_of(calls, by_another) ? kTookOver : 0);
}

Verdict judge_calls(const abi::Object& object, SequentialModel& sequential,
                    std::span<const RecordedCall> calls) {
  History history;
  const std::vector<Operation> operations = operations_of(object.shape, calls, history);
  if (object.shape.queue) return check(history);

  std::map<std::pair<Action, Value>, const RecordedCall*> by_look;
  for (std::size_t at = 0; at < calls.size(); ++at)
    by_look[{operations[at].action, operations[at].value}] = &calls[at];
  Model model{.initial = sequential.initial()};
  std::map<const RecordedCall*, std::set<Word>> expected;
  model.step = [&](State& state, const Call& call) {
    const RecordedCall* performed = by_look.at({call.action(), call.whole()});
    const Word result = sequential.step(*performed, state);
    if (call.pending() || is_right(performed->op, performed->result, result)) return true;
    expected[performed].insert(result);
    return false;
  };
  // Only a history with dozens of calls that all overlap could take long.
  Verdict verdict = examine(history, {.model = model, .deadline = Deadline(std::chrono::seconds(1))}).verdict;
  if (verdict.violation() == nullptr) return verdict;

  Violation violation = *verdict.violation();
  const Operation culprit = violation.witness.operations.at(violation.witness.culprit.value());
  const RecordedCall* performed = by_look.at({culprit.action, culprit.value});
  // The checker keeps only what makes the culprit impossible. What went wrong is often earlier.
  std::vector<Operation> past = flatten(history);
  std::erase_if(past, [&](const Operation& op) { return op.begin > culprit.end; });
  if (past.size() <= kMostCallsShown) violation.witness = make_witness(history, past, culprit);
  violation.witness.sentence =
      fmt::format("No order of the calls lets {} by thread {} return {}{}.", describe_call(performed->op),
                  culprit.thread, describe_result(performed->op, performed->result),
                  expected[performed].size() == 1
                      ? (object.is_its_own_model ? ": run alone, it gives " : ": the model gives ") +
                            describe_result(performed->op, *expected[performed].begin())
                      : "");
  if (expected[performed].size() == 1 && *expected[performed].begin() == impossible) {
    violation.witness.sentence =
        fmt::format("No order of the calls lets {} by thread {} succeed: the model does not allow it then.",
                    describe_call(performed->op), culprit.thread);
  }
  return Verdict::violated(std::move(violation));
}

std::string describe_call(const abi::Op& op) {
  return fmt::format("{}({})", op.name, fmt::join(std::span(op.arguments).first(op.arity), ", "));
}

std::string describe_result(const abi::Op& op, Word result) {
  if (op.returns == Returns::nothing) return "";
  if (op.returns == Returns::truth) return result != 0 ? "true" : "false";
  return result == kNil ? "nil" : std::to_string(result);
}

}  // namespace bhat::recording
