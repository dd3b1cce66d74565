#pragma once

#include <bhat/verdict.hpp>

namespace bhat::contract {

/// Holds a queue's history to its contract, in O(n log n) for a given number of threads. It looks at each
/// value, each pair of values, and each answer of full or empty, so any fault that it finds is real. It does
/// not look for one order that suits all of those at once.
///
/// Throws Error if a value is pushed twice.
Verdict check(const History& history, const QueueContract& contract);

}  // namespace bhat::contract
