#pragma once

#include <bhat/history.hpp>

#include <random>

namespace bhat::benchmarks {

struct Simulation {
  std::size_t operations = 0;
  int readers = 1;
  std::uint32_t burst = 1;
  int writers = 1;
  Value values = 0;  ///< How many different ones; 0 for a new one each time.
};

/// A register history that holds. The next thread is drawn at random, so that no branch on the order can be
/// predicted, and each interval reaches a random way to either side of the instant at which its burst took
/// effect.
inline History simulate(const Simulation& shape) {
  std::mt19937_64 random(1);
  const auto below = [&](std::int64_t limit) { return static_cast<std::int64_t>(random() % limit); };
  History history;
  for (int thread = 0; thread < shape.writers + shape.readers; ++thread)
    history.lanes.push_back({.thread = thread});
  Value latest = 0;
  Stamp now = 1000;
  for (std::size_t done = 0; done < shape.operations; done += shape.burst, now += 100) {
    const bool writes = below(2) == 0;
    Lane& lane = history.lanes[writes ? below(shape.writers) : shape.writers + below(shape.readers)];
    const Stamp free_from = lane.bursts.empty() ? 0 : lane.bursts.back().end + 1;
    lane.bursts.push_back({std::max(free_from, now - below(300)), now + below(100), shape.burst,
                           writes ? Action::write : Action::read});
    for (std::uint32_t i = 0; i < shape.burst; ++i) {
      if (writes) latest = shape.values > 0 ? below(shape.values) : latest + 1;
      lane.values.push_back(latest);
    }
  }
  return history;
}

}  // namespace bhat::benchmarks
