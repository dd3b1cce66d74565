#pragma once

#include "explore/report/debug_info.hpp"
#include "explore/search/explorer.hpp"

namespace bhat::exploration {

/// Runs it again, and tells what happened: `verdict`, `kind`, `witness`, and under `failure` the steps and
/// all that a replay needs. Null if it no longer leads to a fault.
Json report_failure(const Library& library, const DebugInfo& debug, const Counterexample& example);

}  // namespace bhat::exploration
