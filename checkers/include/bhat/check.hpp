#pragma once

#include <bhat/history.hpp>
#include <bhat/verdict.hpp>

namespace bhat {

/// What reads must return. Under each of these a value is whole, and its write has begun.
enum class Spec {
  atomic,     ///< r' ∈ b̂, with one commit instant for each write.
  regular,    ///< Lamport's: the last finished write or an overlapping one. It permits inversions.
  monotonic,  ///< No thread's values go backwards. It permits stale values.
};

std::string_view name(Spec spec);

/// Holds a history of one writer with distinct values, and any number of readers, against `spec`.
/// Of several faults it reports the gravest: torn or corrupt, then future, stale, inversion.
/// Throws Error for a history of another shape.
Verdict check(const History& history, Spec spec = Spec::atomic);

}  // namespace bhat
