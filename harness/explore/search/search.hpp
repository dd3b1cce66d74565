#pragma once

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

/// Every schedule from the present state, depth first. With `merge`, a state that has been seen is not
/// followed again. A set of states that fair moves never leave is a hang.
Searched search(Execution& execution, const GoOn& go_on, bool merge);

}  // namespace bhat::exploration
