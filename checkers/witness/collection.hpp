// Witnesses for queues and stacks.
#pragma once

#include <bhat/verdict.hpp>

#include <functional>

#include "history/chains.hpp"

namespace bhat {

/// Judges some of a history's operations, which are lane by lane and in program order.
using Judge = std::function<Attempt(std::span<const Operation>)>;

/// The operations on a few values that fail by themselves. That proves the fault, since any value's
/// operations can be left out of a linearization and leave one. `ops` must fail, near `obstacle`; `take` is
/// the action that takes values out.
std::vector<Operation> few_values(std::span<const Operation> ops, Index obstacle, Action take,
                                  const Judge& judge);

/// A witness of so many is not worth making shorter by changing or leaving out what it depends on.
inline constexpr std::size_t kFewEnough = 10;

/// The violation in operations that `few_values` gave. Where values repeat they may still be many: then those
/// after the fault go, and so do pairs that cancel out before it.
Violation explain_repeats(const History& history, std::vector<Operation> ops, Action take,
                          const Judge& judge);

}  // namespace bhat
