#pragma once

#include "search/schedule.hpp"

namespace bhat::search {

/// Which value each of a register's operations needs, and which it leaves. With many threads, a search would
/// try every order of them before it came to the turn of one whose value can no longer come.
struct Supply {
  Supply(std::span<const Operation> operations, const Symbols& symbols);

  /// Values share 64 bits, so one may be taken to be on offer when it is not.
  [[nodiscard]] static std::uint64_t bit_of(Value value) {
    return std::uint64_t{1} << (static_cast<std::uint64_t>(value) % 61);
  }

  struct Need {
    std::uint64_t needs = 0;
    std::uint64_t leaves = 0;
    Stamp last_source =
        std::numeric_limits<Stamp>::min();  ///< When the last begins that could leave what it needs.
  };
  std::vector<Need> of;
};

}  // namespace bhat::search
