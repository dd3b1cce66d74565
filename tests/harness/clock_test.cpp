#include <bhat/witness_text.hpp>

#include <gmock/gmock.h>

#include "run/judge.hpp"
#include "run/skew_tracker.hpp"
#include "support/histories.hpp"

namespace bhat::test {
namespace {

constexpr Counter kCounter{"fake", true, 2.0, 10};
const std::vector<int> kPair{0, 1};

TEST(SkewBound, IsTheSlowerQuickestHandOffAndTwoSteps) {
  EXPECT_EQ(skew_bound({92, 168}, kCounter), 188);
  EXPECT_EQ(skew_bound({-1, 300}, kCounter), std::nullopt);
  EXPECT_EQ(skew_bound({100, 6'000'000}, kCounter), std::nullopt);
}

TEST(CounterStep, IsFoundWhetherItIsShorterOrLongerThanTheDelays) {
  for (const Stamp step : {1, 26, 41, 2000}) {
    std::vector<Stamp> durations;
    for (Stamp start = 0; start < 40'960; start += 10) {
      const Stamp end = start + 30 + start / 10 % 512;
      durations.push_back(end / step * step - start / step * step);
    }
    EXPECT_EQ(step_shown_by(durations), step);
  }
}

class Timekeeping : public testing::Test {
 protected:
  run::SkewTracker keeper(Counter counter = kCounter, Seconds max_age = Seconds{0}) {
    return {counter, [this](int /*first*/, int second) { return HandOffs{there_ * second, 0, 50}; }, max_age};
  }
  Stamp there_ = 100;
};

TEST_F(Timekeeping, ReadersOnSeveralCpusAddTheirTwoWidestBounds) {
  EXPECT_EQ(keeper().before_round(std::vector{0, 0}), 0);
  EXPECT_EQ(keeper().before_round(std::vector{0, 1, 1}), 120);
  EXPECT_EQ(keeper().before_round(std::vector{0, 3, 1, 2}), 320 + 220);
}

TEST_F(Timekeeping, AfterARoundItAlwaysMeasuresAgain) {
  run::SkewTracker skew_tracker = keeper(kCounter, Seconds{1e6});
  EXPECT_EQ(skew_tracker.before_round(kPair), 120);
  there_ = 400;
  EXPECT_EQ(skew_tracker.before_round(kPair), 120);
  EXPECT_EQ(skew_tracker.after_round(kPair), 420);
  EXPECT_EQ(skew_tracker.report().pairs.at(0).skew, 420);
}

TEST_F(Timekeeping, CountersThatOnceDisagreedAreNotUsedAgain) {
  run::SkewTracker skew_tracker = keeper();
  there_ = -5;
  EXPECT_EQ(skew_tracker.before_round(kPair), std::nullopt);
  there_ = 100;
  EXPECT_EQ(skew_tracker.before_round(kPair), std::nullopt);
  EXPECT_EQ(skew_tracker.report().logical_rounds, 2);
  EXPECT_EQ(skew_tracker.report().logical_reason, "the counters of CPUs 0 and 1 disagree");
}

TEST_F(Timekeeping, ALooseBoundMeansTheLogicalClockOnlyWhileItLasts) {
  run::SkewTracker skew_tracker = keeper();
  there_ = 1'000'000;
  EXPECT_EQ(skew_tracker.before_round(kPair), std::nullopt);
  there_ = 100;
  EXPECT_EQ(skew_tracker.before_round(kPair), 120);
}

TEST_F(Timekeeping, AnUnsteadyCounterOrUnpinnedThreadsMeanTheLogicalClock) {
  EXPECT_EQ(keeper({"fake", false, 2.0, 10}).before_round(kPair), std::nullopt);
  EXPECT_EQ(keeper().before_round({}), std::nullopt);
}

std::string judged(const std::vector<Operation>& operations, Stamp before, std::optional<Stamp> after) {
  History history = history_of(operations);
  const Verdict verdict = run::judge(kinds::check_of(history, Spec::atomic), before, [&] { return after; });
  if (verdict.outcome() != Outcome::inconclusive)
    EXPECT_EQ(headline(check(history)), headline(verdict)) << "as it would be saved";
  return headline(verdict);
}

TEST(Judge, AViolationMustOutlastTheSkewBeforeAndAfter) {
  const std::vector stale_by_100{wrote(0, 1, 0, 10), got(1, 0, 110, 120)};
  EXPECT_EQ(judged(stale_by_100, 99, 99), "violated (stale)");
  EXPECT_EQ(judged(stale_by_100, 100, 0), "holds");
  EXPECT_EQ(judged(stale_by_100, 50, 100), "holds");
  EXPECT_EQ(judged(stale_by_100, 50, std::nullopt), "inconclusive");
}

TEST(Judge, AFaultInProgramOrderNeedsNoClock) {
  EXPECT_EQ(judged({wrote(0, 1, 0, 10), got(1, 1, 20, 30), got(1, 0, 40, 50)}, 0, std::nullopt),
            "violated (inversion)");
}

TEST(Judge, AfterTheClockStepsBackOnlyWhatNeedsNoneStands) {
  for (const Kind kind : {Kind::stale, Kind::future, Kind::inversion, Kind::hang, Kind::not_linearizable})
    EXPECT_EQ(run::distrust_stamps(Verdict::violated({kind})).outcome(), Outcome::inconclusive) << name(kind);
  EXPECT_EQ(headline(run::distrust_stamps(Verdict::violated({Kind::torn}))), "violated (torn)");
  EXPECT_EQ(headline(run::distrust_stamps(Verdict::holds())), "holds");
}

}  // namespace
}  // namespace bhat::test
