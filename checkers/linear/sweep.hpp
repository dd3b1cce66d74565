#pragma once

#include <bhat/history.hpp>

namespace bhat::linear {

/// The b̂ check in one pass and constant memory, for a history whose writes count up in steps of one.
/// True proves that the history holds, whatever its shape. False proves a violation only for a history
/// that `number_writes` has made.
bool sweep(const History& history);

}  // namespace bhat::linear
