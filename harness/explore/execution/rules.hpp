// What an execution is told, and what it can come to.
#pragma once

#include <bhat/explore.hpp>

#include "explore/memory/memory_model.hpp"

namespace bhat::exploration {

struct Move {
  int thread = 0;
  bool flush = false;  ///< A buffered store of the thread's reaches memory; or else the thread takes a step.
  int way = 0;         ///< Which store leaves, which is read, or which call is made.

  bool operator==(const Move&) const = default;
};

using Schedule = std::vector<Move>;

struct Fault {
  Kind kind;
  Witness witness;  ///< A checker's; or only a sentence, with `{}` for the name of `range`.
  Range range;
  std::optional<Race> race;
  const void* pc = nullptr;  ///< Of a bad access.
};

/// An atomic access or a fence in the subject's code.
struct Site {
  const void* pc;
  Act act;
  Order order;
  bool fixed = false;  ///< It is a fence inside some other operation, whose order the code does not choose.
  auto operator<=>(const Site&) const = default;  // NOLINT(readability-implicit-bool-conversion)
};

struct Rules {
  Memory memory = Memory::sc;
  bool reduce = true;
  Races races = Races::report;
  std::map<Site, Order> orders;     ///< In place of those in the code.
  std::set<LateValue> late_values;  ///< What load buffering is tried with.
  bool outcomes = false;            ///< Executions with other results are never merged.
  bool only_damage = false;         ///< An execution with a whole value out of order is dropped.
};

struct Made {
  const char* role =
      nullptr;  ///< Of the call that the move was a step of. Null if it only chose, or was in leave_thread.
  bool ends_call = false;
};

}  // namespace bhat::exploration
