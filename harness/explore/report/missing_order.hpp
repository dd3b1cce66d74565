#pragma once

#include "explore/report/trace_text.hpp"

namespace bhat::exploration {

/// A store and a load that would have ordered the two sides of a race, had they been a release and an
/// acquire.
struct MissingOrder {
  std::string sentence;  ///< It names those that are too weak.
  const void* store = nullptr;
  const void* load = nullptr;
};

/// Empty if the later side's thread read nothing that the earlier one stored after its access.
MissingOrder find_missing_order(const Race& race, std::span<const Event> events, const TraceText& text);

}  // namespace bhat::exploration
