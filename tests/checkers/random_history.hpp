#pragma once

#include <bhat/model.hpp>

#include <algorithm>
#include <numeric>
#include <random>

#include "support/histories.hpp"

namespace bhat::test {

/// Small histories, from a legal execution with a few reads then changed. Stamps are coarse, so
/// ties are common; there are bursts, nested intervals, pending operations, and a writer that also reads.
class RandomHistory {
 public:
  explicit RandomHistory(std::uint64_t seed) : random_(seed) {}

  History single_writer(int most_operations) {
    const int count = between(1, most_operations);
    const std::vector<Value> values = distinct_values(count + 2);
    const int readers = between(1, 3);
    const bool writer_reads = between(0, 4) == 0;
    std::vector<Operation> ops;
    int written = 0;
    for (int i = 0, now = 0; i < count; ++i, now += between(0, 2)) {
      const bool writes = between(0, 4) < 2;
      const int number =
          writes ? ++written : std::max(0, written + (between(0, 3) == 0 ? between(-2, 1) : 0));
      ops.push_back({writes ? 0 : between(writer_reads ? 0 : 1, readers),
                     writes ? Action::write : Action::read, values[number], now - between(0, 2),
                     now + between(0, between(0, 6))});
      follow_own_thread(ops);
    }
    leave_some_pending(ops);
    History history = history_of(ops);
    history.initial = values[0];
    return history;
  }

  struct Shape {
    BuiltinModel model = BuiltinModel::plain_register;
    int operations = 9;
    int threads = 4;
    int values = 0;  ///< 0 for a new one each time.
    int writers = 4;
    int reach = 4;         ///< How far an interval may stretch from the instant of its effect.
    int one_fault_in = 6;  ///< 0 for none; and so for the next.
    int one_pending_in = 8;
    bool ties_in_threads = true;
  };

  History of(const Shape& shape) {
    History history{.model = shape.model};
    std::vector<Operation> ops;
    State contents = shape.model == BuiltinModel::queue ? State{} : State{0};
    std::vector<Stamp> free_from(shape.threads);
    for (int i = 0, now = 0; i < shape.operations; ++i, now += between(0, 2)) {
      Operation op = next_call(shape, contents, history.symbols);
      now = std::max<int>(now, static_cast<int>(free_from[op.thread]));
      op.begin = std::max<Stamp>(free_from[op.thread], now - between(0, shape.reach));
      op.end = now + between(0, between(0, shape.reach));
      if (!shape.ties_in_threads) free_from[op.thread] = op.end + 1;
      ops.push_back(op);
      if (shape.ties_in_threads) follow_own_thread(ops);
    }
    for (Operation& op : ops) {
      if (one_in(shape.one_pending_in) && history.symbols.find<Exchange>(op.value) == nullptr)
        op.end = kNever;
    }
    history.lanes = make_lanes(ops);
    return history;
  }

  bool one_in(int chances) { return chances > 0 && between(1, chances) == 1; }

  int between(int least, int most) { return least + static_cast<int>(random_() % (most - least + 1)); }

 private:
  Value fresh(const Shape& shape) { return shape.values > 0 ? between(0, shape.values - 1) : ++written_; }
  Value recent(const Shape& shape) {
    return shape.values > 0 ? fresh(shape) : std::max(0, written_ + between(-3, 1));
  }

  Operation next_call(const Shape& shape, State& contents, Symbols& symbols) {
    const bool changes = one_in(2);
    const ThreadId thread =
        between(0, (changes ? std::min(shape.writers, shape.threads) : shape.threads) - 1);
    const bool faulty = one_in(shape.one_fault_in);
    if (shape.model == BuiltinModel::queue) {
      if (changes) return {thread, Action::enqueue, contents.emplace_back(fresh(shape))};
      return {thread, Action::dequeue, dequeued(shape, contents, faulty)};
    }
    if (!changes) return {thread, Action::read, faulty ? recent(shape) : contents[0]};
    if (shape.model == BuiltinModel::plain_register || one_in(3))
      return {thread, Action::write, contents[0] = fresh(shape)};

    const List pair{one_in(2) ? contents[0] : recent(shape), fresh(shape)};
    if ((pair[0] == contents[0]) == faulty)
      return {thread, Action::cas, symbols.intern(Exchange{symbols.intern(pair), kFalse})};
    contents[0] = pair[1];
    return {thread, Action::cas, symbols.intern(pair)};
  }

  Value dequeued(const Shape& shape, State& contents, bool faulty) {
    Value value = contents.empty() ? kNil : contents.front();
    if (faulty) value = one_in(3) ? kNil : recent(shape);
    if (const auto taken = std::ranges::find(contents, value); taken != contents.end()) contents.erase(taken);
    return value;
  }

  std::vector<Value> distinct_values(int count) {
    std::vector<Value> values(count);
    std::iota(values.begin(), values.end(), between(0, 1) * between(-5, 100));
    if (between(0, 3) == 0) std::ranges::shuffle(values, random_);
    if (between(0, 5) == 0) values[0] = -1000;
    return values;
  }

  void follow_own_thread(std::vector<Operation>& ops) {
    Operation& op = ops.back();
    const auto last =
        std::find_if(ops.rbegin() + 1, ops.rend(), [&](const Operation& o) { return o.thread == op.thread; });
    if (last == ops.rend()) return;
    op.begin = std::max(op.begin, last->begin);
    if (between(0, 2) == 0) {
      op.begin = last->begin;
      op.end = last->end = std::max(op.end, last->end);
    }
  }

  void leave_some_pending(std::vector<Operation>& ops) {
    for (auto op = ops.begin(); op != ops.end(); ++op) {
      const bool last =
          std::none_of(op + 1, ops.end(), [&](const Operation& o) { return o.thread == op->thread; });
      if ((last || op->action == Action::read) && between(0, last ? 4 : 20) == 0) op->end = kNever;
    }
  }

  std::mt19937_64 random_;
  int written_ = 0;
};

}  // namespace bhat::test
