#pragma once

#include <bhat/history.hpp>

#include <random>

namespace bhat::benchmarks {

/// A history that holds. The next thread is drawn at random, so that no branch on the order can be predicted,
/// and each interval reaches a random way to either side of the instant at which its burst took effect.
inline History simulate(std::size_t operations, int readers, std::uint32_t burst) {
  std::mt19937_64 random(1);
  History history;
  for (int thread = 0; thread <= readers; ++thread) history.lanes.push_back({.thread = thread});
  Value latest = 0;
  Stamp now = 1000;
  for (std::size_t done = 0; done < operations; done += burst, now += 100) {
    const bool writes = random() % 2 == 0;
    Lane& lane = history.lanes[writes ? 0 : 1 + random() % readers];
    const Stamp free_from = lane.bursts.empty() ? 0 : lane.bursts.back().end;
    const Stamp begin = std::max(free_from, now - static_cast<Stamp>(random() % 300));
    lane.bursts.push_back(
        {begin, now + static_cast<Stamp>(random() % 100), burst, writes ? Action::write : Action::read});
    for (std::uint32_t i = 0; i < burst; ++i) lane.values.push_back(writes ? ++latest : latest);
  }
  return history;
}

}  // namespace bhat::benchmarks
