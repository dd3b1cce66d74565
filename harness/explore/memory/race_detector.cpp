#include "explore/memory/race_detector.hpp"

#include <tuple>

namespace bhat::exploration {

RaceDetector::Use RaceDetector::use_of(const Access& access, bool writes, const Clock& now) {
  const int thread = access.caller.thread;
  return {range_of(access.request),
          access.request.pc,
          static_cast<std::uint16_t>(thread),
          now[thread],
          static_cast<std::uint16_t>(writes),
          static_cast<std::uint8_t>(abi::is_atomic(access.request.act)),
          access.request.act == Act::release ? Act::release
          : writes                           ? Act::write
                                             : Act::read};
}

std::optional<Race> RaceDetector::find(const Access& access, bool writes, const Clock& now) const {
  const Use use = use_of(access, writes, now);
  for (const Use& earlier : uses_) {
    const bool conflict = earlier.range.overlaps(use.range) && (earlier.writes != 0 || writes) &&
                          (earlier.atomic == 0 || use.atomic == 0);
    if (conflict && earlier.tick > now[earlier.thread])
      return Race{{earlier.thread, earlier.act, earlier.pc, earlier.range},
                  {use.thread, use.act, use.pc, use.range},
                  earlier.range.size < use.range.size ? earlier.range : use.range};
  }
  return std::nullopt;
}

void RaceDetector::add(const Access& access, bool writes, const Clock& now) {
  const Use use = use_of(access, writes, now);
  // Whatever would race with these races with this one too.
  std::erase_if(uses_, [&](const Use& earlier) {
    return use.range.covers(earlier.range) && earlier.tick <= now[earlier.thread] &&
           use.writes >= earlier.writes && use.atomic <= earlier.atomic;
  });
  const auto key = [](const Use& u) {
    return std::tuple(u.range.start, u.range.size, u.thread, u.writes, u.atomic);
  };
  uses_.insert(std::ranges::upper_bound(uses_, key(use), {}, key), use);
}

std::optional<Race> RaceDetector::end_lifetime(int thread, Range range, const Clock& now) {
  std::optional<Race> race;
  for (const Use& use : uses_) {
    if (use.range.overlaps(range) && use.atomic == 0 && use.tick > now[use.thread])
      race = {{use.thread, use.act, use.pc, use.range}, {thread, Act::finish, nullptr, range}, use.range};
  }
  forget(range);
  return race;
}

void RaceDetector::forget(Range range) {
  std::erase_if(uses_, [&](const Use& use) { return use.range.overlaps(range); });
}

void RaceDetector::tidy(const Clock& known_to_all) {
  std::erase_if(uses_, [&](const Use& use) { return use.tick <= known_to_all[use.thread]; });
}

}  // namespace bhat::exploration
