#pragma once

#include <bhat/check.hpp>

namespace bhat::keys {

/// Decides one key's history, which has no keys. Throws OutOfTime.
using Decide = std::function<Report(const History& history, const Deadline& deadline)>;

/// Decides each key by itself, on all the CPUs that the process may use. Of the keys that are found to be
/// violated, the report is of the first to be used. Throws OutOfTime.
Report check_each(const History& history, const Deadline& deadline, const Decide& decide);

}  // namespace bhat::keys
