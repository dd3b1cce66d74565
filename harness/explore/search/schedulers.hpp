#pragma once

#include "basics/random.hpp"
#include "explore/execution/state.hpp"

namespace bhat::exploration {

/// Chooses which thread moves next in one random schedule.
class Scheduler {
 public:
  virtual ~Scheduler() = default;
  /// The thread of one of `moves`.
  virtual int choose(std::span<const Move> moves) = 0;
};

/// Of a random sort, with random settings.
std::unique_ptr<Scheduler> draw_scheduler(const ExecutionState& state, Random& random);

}  // namespace bhat::exploration
