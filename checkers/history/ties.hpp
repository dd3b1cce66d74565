#pragma once

#include "history/index.hpp"

namespace bhat {

/// Whether some operation follows another of its thread, but their stamps do not show that.
bool hides_order(std::span<const Operation> ops);

/// The same operations with new stamps, which keep every order that they had and show program order too. That
/// may order some that were concurrent: so if these hold, the history does. Nothing if a thread's operations
/// overlap by more than a shared stamp.
std::optional<std::vector<Operation>> with_ties_broken(std::span<const Operation> ops);

}  // namespace bhat
