#include "command/reports/statistics.hpp"

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <bit>
#include <random>

namespace bhat::test {
namespace {

using Values = std::vector<double>;

// Over every way of dealing the values into two samples of these sizes.
double exact_chance_of_rise(const Values& before, const Values& after) {
  Values all = after;
  all.insert(all.end(), before.begin(), before.end());
  const auto rises = [&](unsigned later) {
    int count = 0;
    for (unsigned a = 0; a < all.size(); ++a) {
      for (unsigned b = 0; b < all.size(); ++b)
        count += (later >> a & ~later >> b & 1) != 0 && all[a] > all[b] ? 1 : 0;
    }
    return count;
  };
  const int seen = rises((1U << after.size()) - 1);
  double ways = 0;
  double as_high = 0;
  for (unsigned later = 0; later < 1U << all.size(); ++later) {
    if (std::popcount(later) != std::ssize(after)) continue;
    ++ways;
    as_high += rises(later) >= seen ? 1 : 0;
  }
  return as_high / ways;
}

TEST(Statistics, TheRankTestAgreesWithCountingAndErrsOnTheSafeSide) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 30; ++trial) {
    Values before(8);
    Values after(8);
    for (double& value : before) value = static_cast<double>(random());
    for (double& value : after) value = static_cast<double>(random()) + trial * 1e8;
    const double exact = exact_chance_of_rise(before, after);
    EXPECT_NEAR(reports::chance_of_rise(before, after), exact, 0.006);
    if (exact < 0.01) EXPECT_GE(reports::chance_of_rise(before, after), exact);
  }
  EXPECT_EQ(reports::chance_of_rise(Values(9, 5), Values(9, 5)), 1);
}

TEST(Statistics, TheRatioOfAScaledSampleIsItsScale) {
  EXPECT_TRUE(rc::check([] {
    const auto whole = *rc::gen::container<std::vector<int>>(12, rc::gen::inRange(1, 1000));
    const Values before(whole.begin(), whole.end());
    Values after = before;
    for (double& value : after) value *= 1.3;
    const reports::Ratio ratio = reports::ratio_of(before, after);
    RC_ASSERT(std::abs(ratio.estimate - 1.3) < 1e-9);
    RC_ASSERT(ratio.estimate <= ratio.high + 1e-9);
  }));
}

TEST(Statistics, HolmsCorrectionStepsDown) {
  EXPECT_THAT(reports::corrected(Values{0.04, 0.01, 0.03, 0.9}),
              testing::Pointwise(testing::DoubleEq(), {0.09, 0.04, 0.09, 0.9}));
}

}  // namespace
}  // namespace bhat::test
