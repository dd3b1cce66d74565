// Single executions. Each returns the moves that it made, and leaves the execution where they led.
#pragma once

#include "basics/random.hpp"
#include "explore/search/search.hpp"

namespace bhat::exploration {

/// Makes the moves of `wish` that can be made, and then runs to the end as a sequential machine would.
Schedule follow(Execution& execution, const Schedule& wish, const GoOn& go_on);

/// As `follow`, but of the loads in `wish` that can be late, one of the last in its first `before` moves is.
Schedule follow_with_a_late_load(Execution& execution, const Schedule& wish, std::size_t before,
                                 Random& random, const GoOn& go_on);

struct Walked {
  Schedule schedule;
  /// Where load buffering could have mattered, each with the number of moves that it took to show.
  std::vector<std::pair<std::size_t, LateValue>> late_values;
};

/// At random. The scheduler, and how long stores linger, are drawn afresh each time.
/// It leaves a `doubt` if it ends in what looks like a hang, but cannot be proved one.
Walked walk_at_random(Execution& execution, Random& random, const GoOn& go_on, std::string& doubt);

/// The same, but it stops where every thread waits.
Schedule wander(Execution& execution, Random& random);

}  // namespace bhat::exploration
