#pragma once

#include <bhat/verdict.hpp>

#include <functional>

#include "history/index.hpp"

namespace bhat {

/// Takes items out of `failing` for as long as the rest still `fails`: halves first, single items last, and
/// those at the front first. The work is bounded, so a long list that will not shrink comes back long. If
/// `fails` runs out of time, it returns what it has.
Indexes shrink(Indexes failing, const std::function<bool(const Indexes&)>& fails);

/// The last few of `candidates` that fail, by doubling, as far as `patience` allows. With kNoLimit, it
/// requires that all of them together do.
std::optional<Indexes> failing_end(const Indexes& candidates,
                                   const std::function<bool(const Indexes&)>& fails, std::uint64_t patience);

/// In the order that they have in `operations`.
std::vector<Operation> pick(std::span<const Operation> operations, Indexes chosen);

Violation unexplained(const History& history, std::vector<Operation> operations, const Operation& culprit);

}  // namespace bhat
