#pragma once

#include "explore/execution/state.hpp"

namespace bhat::exploration {

/// While a load is late, a second state in which it got an old value instead. Each move is made in both, and
/// a step that differs between them depends on the load. memory/late_loads.hpp has the idea.
class Shadow {
 public:
  explicit Shadow(ExecutionState& state) : state_(state) {}

  /// Whether that move is a load of a store that has yet to be made.
  bool loads_late(Move move);
  /// Whether the thread's next step must wait until the late loads have their stores.
  [[nodiscard]] bool holds_up(int thread) const {
    return dependence_[thread] == Dependence::step && state_.phases[thread] == Phase::running;
  }
  /// In the state, and here too if need be.
  Made make(Move move);
  /// After the state, whose digests it adds to.
  Digests keep(Snapshot& snapshot, Digests real);

 private:
  enum class Dependence : std::uint8_t { none, value, step };

  void follow(Move move);

  ExecutionState& state_;
  Snapshot saved_;
  Snapshot real_;
  Digests digests_{};
  PerThread<Dependence> dependence_{};
};

}  // namespace bhat::exploration
