#include "formats/narrow_counter.hpp"

#include <bhat/error.hpp>

#include <algorithm>

namespace bhat::formats {
namespace {

bool are_plain_integers(const Symbols& symbols) {
  return symbols.stamp_decimals == 0 && !symbols.unsigned_stamps && !symbols.stamps_are_dates;
}

[[noreturn]] void refuse_wrap(int bits, Stamp before, Stamp after) {
  throw Error(
      "the stamps look as though a {}-bit counter had wrapped from {} to {}, which would put them out of "
      "order; record "
      "64 bits, or give --no-wrap if they are right as they stand",
      bits, before, after);
}

// Each thread's stamps rise, but for falls from the top of the range to its bottom.
void refuse_falls(std::span<const Lane> lanes, int bits) {
  const Stamp range = Stamp{1} << bits;
  const Burst* fall = nullptr;
  bool rises = bits == 32;  // In a narrow range, one fall alone may be rows with the newest first.
  for (const Lane& lane : lanes) {
    for (std::size_t i = 1; i < lane.bursts.size(); ++i) {
      const Stamp drop = lane.bursts[i - 1].begin - lane.bursts[i].begin;
      rises = rises || drop < 0;
      if (drop > 0 && drop < range / 2) return;
      if (drop > range - range / (bits == 32 ? 4 : 16) && fall == nullptr) fall = &lane.bursts[i];
    }
  }
  if (fall != nullptr && rises) refuse_wrap(bits, fall[-1].begin, fall->begin);
}

// They crowd at both ends of the range, and leave its middle empty.
void refuse_two_ends(std::span<const Lane> lanes, Stamp bottom, Stamp least, Stamp most) {
  constexpr Stamp kRange = Stamp{1} << 32;
  if (kRange - (most - least) > kRange / 64) return;
  for (const Lane& lane : lanes) {
    const auto in_the_middle = [&](const Burst& burst) {
      return std::abs(burst.begin - bottom - kRange / 2) < kRange / 8;
    };
    if (std::ranges::any_of(lane.bursts, in_the_middle)) return;
  }
  refuse_wrap(32, most, least);
}

}  // namespace

void refuse_wrapped(std::span<const Lane> lanes, const Symbols& symbols) {
  Stamp least = kNever;
  Stamp most = std::numeric_limits<Stamp>::min();
  for (const Lane& lane : lanes) {
    for (const Burst& burst : lane.bursts)
      std::tie(least, most) = std::pair(std::min(least, burst.begin), std::max(most, burst.begin));
  }
  if (least > most || !are_plain_integers(symbols)) return;
  for (const int bits : {16, 24, 31, 32}) {
    const Stamp bottom = least < 0 ? -(Stamp{1} << (bits - 1)) : 0;
    if (least < bottom || most >= bottom + (Stamp{1} << bits)) continue;
    refuse_falls(lanes, bits);
    if (bits == 32) refuse_two_ends(lanes, bottom, least, most);
  }
}

void leave_greatest_ends_open(std::span<Lane> lanes, const Symbols& symbols) {
  if (!are_plain_integers(symbols)) return;
  const auto is_greatest = [](Stamp stamp) {
    return stamp == INT32_MAX || stamp == UINT32_MAX || stamp == (Stamp{1} << 53) - 1;
  };
  Stamp greatest = 0;
  Stamp others = 0;
  for (const Lane& lane : lanes) {
    for (const Burst& burst : lane.bursts) {
      others = std::max(others, burst.begin);
      if (burst.end == kNever) continue;
      Stamp& most = is_greatest(burst.end) ? greatest : others;
      most = std::max(most, burst.end);
    }
  }
  if (others >= greatest / 2) return;
  for (Lane& lane : lanes) {
    for (Burst& burst : lane.bursts) burst.end = burst.end == greatest ? kNever : burst.end;
  }
}

}  // namespace bhat::formats
