#pragma once

#include <bhat/check.hpp>

#include <optional>

namespace bhat::linear {

/// The verdict on a history of one writer, with distinct values unless `spec` is regular or safe.
/// Nothing for one of another shape.
std::optional<Verdict> check(const History& history, Spec spec);
/// The same, of one that `sweep` has not passed.
std::optional<Verdict> check_closely(const History& history, Spec spec);

}  // namespace bhat::linear
