// The sequential specification of an object. docs/checking.md has an example.
#pragma once

#include <bhat/history.hpp>

#include <functional>

namespace bhat {

/// One operation, as a model sees it.
class Call {
 public:
  Call(const Operation& op, const Symbols& symbols) : op_(op), symbols_(symbols) {}

  [[nodiscard]] Action action() const { return op_.action; }
  [[nodiscard]] std::string_view name() const { return symbols_.name(op_.action); }

  /// It never returned, so whatever it would have returned is unknown, and a model must accept it.
  [[nodiscard]] bool pending() const { return bhat::pending(op_); }

  /// Its value and its result as one, which is equal for calls that are alike.
  [[nodiscard]] Value whole() const { return op_.value; }

  [[nodiscard]] Value value() const {
    const auto* exchange = symbols_.find<Exchange>(op_.value);
    return exchange != nullptr ? exchange->value : op_.value;
  }

  /// An item of a value that is a list; nil if there is no such item.
  [[nodiscard]] Value item(std::size_t index) const {
    const auto* list = symbols_.find<List>(value());
    return list != nullptr && index < list->size() ? (*list)[index] : kNil;
  }

  /// Nil if it has none.
  [[nodiscard]] Value result() const {
    const auto* exchange = symbols_.find<Exchange>(op_.value);
    return exchange != nullptr ? exchange->result : kNil;
  }

 private:
  const Operation& op_;
  const Symbols& symbols_;
};

/// States that mean the same should be equal, or the search does the same work twice.
using State = std::vector<Value>;

/// What a kind of call does to the state. The first is always true, but the others cut the search a great
/// deal.
enum class Effect : std::uint8_t {
  any,
  observes,     ///< It never changes the state.
  overwrites,   ///< It is legal in every state, and leads from each to the same one.
  accumulates,  ///< It is legal in every state, as an append is.
};

struct Model {
  State initial;
  /// Whether the call, with its result, is legal in `state`. If so, it leaves the next state there.
  std::function<bool(State& state, const Call& call)> step;
  /// Optional.
  std::function<Effect(const Call& call)> effect;
  /// Optional. Calls with different keys are on independent objects, each of which starts as `initial`.
  std::function<Value(const Call& call)> key;
  /// Optional, where every call observes, overwrites or accumulates. Whether no observer is legal in this
  /// state, nor in any that follows it before an overwrite.
  std::function<bool(const State& state)> is_dead_end{};
};

/// read, write, and cas of `[expected, new]`, whose result is false if it saw another value.
Model cas_register_model(Value initial);

/// First in, first out: enqueue, and dequeue, whose value is nil if it found the queue empty. An enqueue
/// of nil was refused.
Model queue_model();

/// Last in, first out: push and pop, with nil as in the queue.
Model stack_model();

/// acquire and release, by turns. Any thread may release.
Model mutex_model();

}  // namespace bhat
