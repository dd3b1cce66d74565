#pragma once

#include "explore/execution/execution.hpp"

namespace bhat::exploration {

/// Two threads are twins if they may make the same calls, and the subject cannot tell them apart. An
/// execution then stands for the one with their numbers exchanged. So twins choose their first calls in
/// rising order, and those that choose the same one start in the order of their numbers.
class Symmetry {
 public:
  explicit Symmetry(ExecutionState& state);

  /// Throws Restart once the subject has asked which thread it is on.
  void check() const;
  void prune(std::vector<Move>& moves) const;

 private:
  [[nodiscard]] std::ptrdiff_t first_choice(int thread) const;
  [[nodiscard]] bool has_a_twin_move(Move move) const;

  const ExecutionState& state_;
  PerThread<std::optional<int>> earlier_twins_;
  bool any_ = false;
};

}  // namespace bhat::exploration
