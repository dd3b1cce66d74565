#include "recording/quick_linearization.hpp"

#include <bhat/check.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <deque>
#include <random>

namespace bhat::test {
namespace {

// A true queue's calls, each with an interval about its instant. With odd seeds, one call is then spoilt.
std::vector<recording::RecordedCall> queue_episode(unsigned seed) {
  std::minstd_rand random(seed + 1);
  const auto below = [&](int count) { return static_cast<int>(random() % count); };
  std::vector<recording::RecordedCall> calls;
  std::deque<Word> queue;
  std::array<Stamp, 3> free_from{};
  for (Stamp now = 10; now < 40; now += below(3)) {
    const int thread = below(3);
    if (free_from[thread] > now) continue;
    recording::RecordedCall call{thread,
                                 {"dequeue", {}, 0, abi::Op::Returns::word},
                                 kNil,
                                 std::max(free_from[thread], now - below(6)),
                                 now + below(6)};
    if (below(2) == 0) {
      call.op = {"enqueue", {queue.emplace_back(below(4))}, 1};
    } else if (!queue.empty()) {
      call.result = queue.front();
      queue.pop_front();
    }
    free_from[thread] = call.end;
    calls.push_back(call);
  }
  std::ranges::stable_sort(calls, {}, &recording::RecordedCall::thread);
  if (seed % 2 == 1) {
    recording::RecordedCall& spoilt = calls[below(static_cast<int>(calls.size()))];
    spoilt.result = spoilt.op.arguments[0] = below(4);
    spoilt.end += below(3) * 5;
  }
  return calls;
}

TEST(PlainOrder, IsFoundForMostLinearizableEpisodesAndForNoOther) {
  int holding = 0;
  int found = 0;
  constexpr int kEpisodes = 10'000;
  for (unsigned seed = 0; seed < kEpisodes; ++seed) {
    const std::vector<recording::RecordedCall> calls = queue_episode(seed);
    const bool holds = check(recording::history_of({.queue = true}, calls)).outcome() == Outcome::holds;
    const bool plain = recording::has_plain_order(*recording::model_of({.shape = {.queue = true}}, 0), calls);
    ASSERT_TRUE(holds || !plain) << "seed " << seed;
    holding += holds ? 1 : 0;
    found += plain ? 1 : 0;
  }
  EXPECT_LT(holding, kEpisodes * 0.9);
  EXPECT_GT(found, holding * 0.7);
}

}  // namespace
}  // namespace bhat::test
