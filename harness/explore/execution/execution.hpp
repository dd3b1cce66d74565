#pragma once

#include "explore/execution/shadow.hpp"

namespace bhat::exploration {

/// One script under one memory model, as a search sees it: a state, and the moves that lead on from it. A
/// runtime takes one at a time. All that runs the subject may throw Restart or Unmodelled.
class Execution {
 public:
  Execution(SubjectRuntime& runtime, const Script& script, const Rules& rules, Trace* trace = nullptr);

  /// Those that a sequential machine would make come first, and of those, `preferred`'s.
  void list_moves(int preferred, std::vector<Move>& moves);
  /// False if it reads an old value, or is otherwise a choice that a machine need never make.
  [[nodiscard]] bool is_fair(Move move) const;
  bool loads_late(Move move) { return shadow_.loads_late(move); }
  Made make(Move move);

  Digests save(Snapshot& snapshot);
  void restore(Snapshot& snapshot);

  ExecutionState state;

 private:
  Shadow shadow_{state};
};

}  // namespace bhat::exploration
