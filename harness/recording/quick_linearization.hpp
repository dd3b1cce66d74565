// A short cut past the general checker, which costs more than a short episode takes to run.
#pragma once

#include "recording/object_history.hpp"

namespace bhat::recording {

/// Tries the calls in about the order of their ends. True if that is a linearization by `model`; false
/// proves nothing. Each thread's calls stand together, in program order.
bool has_plain_order(SequentialModel& model, std::span<const RecordedCall> calls);

}  // namespace bhat::recording
