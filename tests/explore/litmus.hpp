// Litmus tests, in the notation of tests/subjects/litmus.cpp.
#pragma once

#include <bhat/explore.hpp>

#include <set>

namespace bhat::test {

/// Each is what every load and exchange saw, and then what is in x and y.
using Outcomes = std::set<std::string>;

/// By the explorer. A race is the one outcome `race`.
Outcomes explore_litmus(const std::string& program, Memory memory, bool reduce = true);

/// By brute force over the axioms of RC11 (Lahav, Vafeiadis, Kang, Hur and Dreyer, 2017), with C++20's
/// release sequences. Only for atomics.
Outcomes outcomes_by_axioms(const std::string& program);

}  // namespace bhat::test
