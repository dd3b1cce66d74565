#pragma once

#include <atomic>

#include "explore/execution/execution.hpp"

namespace bhat::exploration {

/// False once the time is up.
using GoOn = std::function<bool()>;

/// Until then, and while `outer`.
GoOn for_the_next(Seconds time, GoOn outer = {});

/// The most steps that a call took; nothing if it can be kept going round a loop for as long as others rest.
using MostSteps = std::map<std::string, std::optional<int>>;

/// Raises each of `most` to what `more` has.
void take_most(MostSteps& most, const MostSteps& more);

struct Searched {
  bool exhausted = false;
  std::optional<Schedule> failure;  ///< The execution is left at its fault.
  std::string doubt;                ///< Why it is not exhausted, though there was time.
  bool stuck = false;               ///< That is a sign of a hang, and no matter of size.
  std::uint64_t states = 0;
  MostSteps most_steps;
};

struct Reductions {
  bool merge = true;  ///< A state that has been seen is not followed again.
  bool partial_order = false;
  bool symmetry = false;
};

/// Every schedule from the present state, depth first. A set of states that fair moves never leave is a hang.
/// With `partial_order`, a fair way out may have been left out.
Searched search(Execution& execution, const GoOn& go_on, Reductions reductions);

/// Each search of this process is to keep to its share of the machine's memory, which grows as others end.
void share_memory_among(const std::atomic<int>& processes);

}  // namespace bhat::exploration
