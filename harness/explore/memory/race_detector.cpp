#include "explore/memory/race_detector.hpp"

#include <tuple>

namespace bhat::exploration {

std::optional<Race> RaceDetector::add(const Access& access, bool writes, const Clock& now) {
  const int thread = access.actor.thread;
  const Use use{
      range_of(access.request),           access.request.pc,
      static_cast<std::uint16_t>(thread), now[thread],
      static_cast<std::uint16_t>(writes), static_cast<std::uint16_t>(abi::is_atomic(access.request.act))};
  const auto ordered = [&](const Use& earlier) { return earlier.tick <= now[earlier.thread]; };
  std::optional<Race> race;
  for (const Use& earlier : uses_) {
    const bool conflict = earlier.range.overlaps(use.range) && (earlier.writes != 0 || writes) &&
                          (earlier.atomic == 0 || use.atomic == 0);
    if (conflict && !ordered(earlier) && !race)
      race = {{earlier.thread, earlier.writes != 0, earlier.pc},
              {thread, writes, use.pc},
              earlier.range.size < use.range.size ? earlier.range : use.range};
  }
  // Whatever would race with these races with this one too.
  std::erase_if(uses_, [&](const Use& earlier) {
    return use.range.covers(earlier.range) && ordered(earlier) && use.writes >= earlier.writes &&
           use.atomic <= earlier.atomic;
  });
  const auto key = [](const Use& u) {
    return std::tuple(u.range.start, u.range.size, u.thread, u.writes, u.atomic);
  };
  uses_.insert(std::ranges::upper_bound(uses_, key(use), {}, key), use);
  return race;
}

void RaceDetector::forget(Range range) {
  std::erase_if(uses_, [&](const Use& use) { return use.range.overlaps(range); });
}

void RaceDetector::tidy(const Clock& known_to_all) {
  std::erase_if(uses_, [&](const Use& use) { return use.tick <= known_to_all[use.thread]; });
}

}  // namespace bhat::exploration
