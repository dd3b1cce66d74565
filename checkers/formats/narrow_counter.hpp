// Stamps that come from a counter of fewer than 64 bits.
#pragma once

#include <bhat/history.hpp>

namespace bhat::formats {

/// Throws Error if the stamps look as though their counter had wrapped. Requires each lane in the file's
/// order.
void refuse_wrapped(std::span<const Lane> lanes, const Symbols& symbols);

/// Makes those operations pending that end at the greatest number of a narrow type, far past all other
/// stamps.
void leave_greatest_ends_open(std::span<Lane> lanes, const Symbols& symbols);

}  // namespace bhat::formats
