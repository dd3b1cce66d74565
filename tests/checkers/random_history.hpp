#pragma once

#include <algorithm>
#include <numeric>
#include <random>

#include "support/histories.hpp"

namespace bhat::test {

/// Small single-writer histories, from a legal execution with a few reads then changed. Stamps are coarse, so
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

  int between(int least, int most) { return least + static_cast<int>(random_() % (most - least + 1)); }

 private:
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
};

}  // namespace bhat::test
