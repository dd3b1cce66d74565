// Litmus tests, in the notation of tests/subjects/litmus.cpp.
#pragma once

#include <bhat/explore.hpp>

#include <set>

namespace bhat::test {

/// Each is what every load and exchange saw, and then what is in x and y.
using Outcomes = std::set<std::string>;

/// By the explorer. A race is the one outcome `race`.
Outcomes explore_litmus(const std::string& program, Memory memory, bool reduce = true,
                        const char* subject = "litmus.cpp");

/// What may close a cycle of program order and reads-from.
enum class LoadBuffering {
  none,        ///< As in RC11.
  processors,  ///< A relaxed load and a later relaxed store, with no barrier between them.
  any,         ///< As in the standard, for programs with no dependencies.
};

/// By brute force over the axioms of RC11 (Lahav, Vafeiadis, Kang, Hur and Dreyer, 2017), with C++20's
/// release sequences. Only for atomics.
Outcomes outcomes_by_axioms(const std::string& program, LoadBuffering buffering);

}  // namespace bhat::test
