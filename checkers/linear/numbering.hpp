#pragma once

#include <bhat/history.hpp>

#include <optional>
#include <vector>

namespace bhat::linear {

/// A history with each value replaced by the number of the write that wrote it. The initial value is 0.
struct Numbered {
  /// Without the reads that never returned. A read of a value that nobody wrote has the number -1.
  History history;
  std::vector<Value> values;  ///< The original values, by number.
};

inline constexpr Value kNotWritten = -1;

/// The initial value and then each one written. Nothing unless there are only reads and writes, and one
/// thread does all the writes, one after another.
std::optional<std::vector<Value>> values_in_order(const History& history);

/// Nothing unless, besides, each write is of a new value.
std::optional<Numbered> number_writes(const History& history);

/// For Lamport's weaker registers, which judge each read alone, so values may repeat: each read gets the
/// number that suits it best. With `any_during_a_write`, one that overlaps a write gets a number that is
/// always right.
std::optional<Numbered> number_each_read(const History& history, bool any_during_a_write);

}  // namespace bhat::linear
