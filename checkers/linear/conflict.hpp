// In a numbered history, every fault of order comes down to two operations.
#pragma once

#include <bhat/verdict.hpp>

#include <optional>

#include "linear/numbering.hpp"

namespace bhat::linear {

/// `earlier` precedes `later`, though their numbers need the opposite order.
struct Conflict {
  Operation earlier;
  Operation later;
};

enum class Scope { all_threads, one_thread };

/// The first conflict of one kind:
///   future     a read precedes the write of its value
///   stale      a write precedes a read of an older value
///   inversion  a read precedes a read of an older value
/// Requires that every value read was written.
std::optional<Conflict> find_conflict(const Numbered& numbered, Kind kind, Scope scope);

}  // namespace bhat::linear
