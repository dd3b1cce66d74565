#pragma once

#include <bhat/deadline.hpp>

#include "history/chains.hpp"

namespace bhat::set {

/// Looks for a linearization of a set, as `backtrack` does. It seldom has to go back.
Attempt follow_membership(const History& history, const Deadline& deadline, std::uint64_t patience);

/// What a read of the whole set returned.
inline std::span<const Value> elements_read(const Operation& read, const Symbols& symbols) {
  const auto* list = symbols.find<List>(read.value);
  return list != nullptr ? std::span(*list) : std::span<const Value>();
}

}  // namespace bhat::set
