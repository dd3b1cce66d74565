#pragma once

#include "history/chains.hpp"

namespace bhat::stack {

/// A stack's history in which each pop is known to belong to one push.
struct Visits {
  struct Pair {
    Index push = kNobody;
    Index pop = kNobody;
  };

  std::span<const Operation> ops;
  std::vector<Pair> pairs{};
  Indexes empties{};
  Stamp leftovers_go_from = kNever;  ///< When a value with no pop may leave.
};

/// Decides it by the stamps alone, in O(n log n).
Attempt take_out_bottom_first(const Visits& visits);

}  // namespace bhat::stack
