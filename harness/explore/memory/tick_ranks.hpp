#pragma once

#include <utility>
#include <vector>

#include "explore/memory/clock.hpp"

namespace bhat::exploration {

/// All that matters about a tick is which clocks take it in. This gives the ticks of a state the smallest
/// numbers that keep that, so that states are equal which differ only in how many releases led to them.
class TickRanks {
 public:
  /// `visit_all(visit)` must call `visit(thread, tick, is_event)` with each tick of the state. An event's
  /// tick is compared with clocks; the others are parts of clocks.
  template <class VisitAll>
  void renumber(VisitAll visit_all) {
    for (std::vector<Tick>& ranks : ranks_) ranks.assign(1, 0);
    visit_all([&](int thread, Tick tick, bool is_event) {
      std::vector<Tick>& ranks = ranks_[thread];
      if (tick >= ranks.size()) ranks.resize(tick + 1U);
      ranks[tick] |= is_event ? kEvent : kReached;
    });
    if (rank()) visit_all([&](int thread, Tick& tick, bool /*is_event*/) { tick = ranks_[thread][tick]; });
  }

 private:
  static constexpr Tick kEvent = 1;
  static constexpr Tick kReached = 2;

  // Turns the marks into ranks. False if no tick would change.
  bool rank() {
    bool changes = false;
    for (std::vector<Tick>& ranks : ranks_) {
      Tick rank = ranks[0] = 0;
      bool parted = true;  // Some clock reaches the last event, and not the next.
      for (std::size_t tick = 1; tick < ranks.size(); ++tick) {
        const Tick marks = ranks[tick];
        if ((marks & kEvent) != 0 && std::exchange(parted, false)) ++rank;
        parted = parted || (marks & kReached) != 0;
        changes = changes || (marks != 0 && rank != tick);
        ranks[tick] = rank;
      }
    }
    return changes;
  }

  PerThread<std::vector<Tick>> ranks_;
};

}  // namespace bhat::exploration
