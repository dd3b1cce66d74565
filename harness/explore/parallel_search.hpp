// Searches and random schedules on every allowed CPU. All that they meet is added to the explorer's.
#pragma once

#include "explore/worker_json.hpp"

namespace bhat::exploration {

struct Task {
  Script script;
  Rules rules;
};

/// `tasks` are by model, strongest first, and a finding is at the place of its task. Each model has a worker
/// to itself, so all are tried. A fault ends the tasks after it at once, and those before it after `grace`.
/// With `all_or_none`, a task that cannot be exhausted ends the rest of its model.
std::vector<Finding> exhaust_in_parallel(Explorer& explorer, std::span<const Task> tasks, const GoOn& go_on,
                                         Seconds grace, bool all_or_none);

/// Until there is a fault, or a sign of a hang. There is a finding for each of `models`.
std::vector<Finding> walk_in_parallel(Explorer& explorer, std::span<const Rules> models, std::uint64_t seed,
                                      const GoOn& go_on);

}  // namespace bhat::exploration
