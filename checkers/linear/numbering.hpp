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

/// Nothing unless one thread does all the writes, one after another, each of a new value.
std::optional<Numbered> number_writes(const History& history);

}  // namespace bhat::linear
