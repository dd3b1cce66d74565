#pragma once

#include <bhat/check.hpp>

#include <functional>

namespace bhat::linear {

/// Adds the next slice of a history to the lanes of its argument, and returns a horizon: every operation that
/// begins before it has now been given. Nothing once there are no more.
using Slices = std::function<std::optional<Stamp>(History&)>;

/// Checks a register with one writer and distinct values in memory that follows the length of its operations,
/// not their number. `open` starts the history from its beginning; it is called again only to explain a
/// fault. Nothing if the history has another shape. `spec` is not monotonic.
std::optional<Report> check_stream(const std::function<Slices()>& open, Spec spec);

}  // namespace bhat::linear
