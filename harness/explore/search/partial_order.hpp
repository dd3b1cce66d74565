#pragma once

#include "explore/execution/execution.hpp"

namespace bhat::exploration {

/// Leaves out schedules that differ from another only in the order of moves which commute. No thread is put
/// off for ever, since a fruitless turn of a loop lets the others move.
class PartialOrder {
 public:
  explicit PartialOrder(Execution& execution);

  /// Takes out each flush that can as well wait until another thread is about to use its bytes.
  void prune(std::vector<Move>& moves) const;

  /// Makes the move, and notes what it touches.
  Made make(Move move, bool is_a_follower);
  /// A move of the same thread that may follow at once, with no other thread's in between.
  [[nodiscard]] std::optional<Move> follower();
  /// The thread of the last move, if only its moves need be tried next.
  [[nodiscard]] std::optional<int> alone() const;

 private:
  [[nodiscard]] Request access_of(Move move) const;
  [[nodiscard]] std::optional<Move> rest_of_a_copy() const;
  [[nodiscard]] bool commutes(const Request& access) const;

  Execution& execution_;
  ExecutionState& state_;
  bool joins_copies_;
  bool commutes_;
  bool moves_heap_calls_;
  Move last_;
  // The moves since the last state that the search kept are in one call, and could all as well come later.
  bool can_be_put_off_ = false;
  Request last_access_;
};

}  // namespace bhat::exploration
