#pragma once

#include "explore/report/trace_rows.hpp"

namespace bhat::exploration {

/// A long trace, with one row for each stretch that matters little. What is kept is the end, each surprise,
/// the steps on either side of a switch inside a call, and what those saw. A short trace is left as it is.
std::vector<TraceRow> fold(const std::vector<TraceRow>& rows);

}  // namespace bhat::exploration
