// Operations by their places in a flattened history.
#pragma once

#include <bhat/history.hpp>

namespace bhat {

using Index = std::uint32_t;
using Indexes = std::vector<Index>;
inline constexpr Index kNobody = std::numeric_limits<Index>::max();
/// To a search's patience.
inline constexpr std::uint64_t kNoLimit = std::numeric_limits<std::uint64_t>::max();

/// Calls `visit(earlier, later)` wherever an operation follows the last one of its thread to have returned,
/// but their stamps do not show that. `ops` are lane by lane, in program order.
template <class Visit>
void for_each_hidden_order(std::span<const Operation> ops, Visit visit) {
  Index last = kNobody;
  for (Index i = 0; i < ops.size(); ++i) {
    if (last != kNobody && ops[last].thread == ops[i].thread && ops[last].end >= ops[i].begin) visit(last, i);
    if (!pending(ops[i])) last = i;
  }
}

}  // namespace bhat
