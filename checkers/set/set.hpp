#pragma once

#include <bhat/deadline.hpp>
#include <bhat/model.hpp>
#include <bhat/verdict.hpp>

namespace bhat::set {

/// For the general search.
Model set_model();

/// The verdict on adds, removes, tests for an element, and reads of the whole set. Throws OutOfTime.
Verdict check(const History& history, const Deadline& deadline);

}  // namespace bhat::set
