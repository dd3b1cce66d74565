#include <bhat/coverage.hpp>
#include <bhat/text.hpp>

#include <gtest/gtest.h>

#include "support/histories.hpp"

namespace bhat::test {
namespace {

Coverage coverage_of(std::vector<Operation> reads) {
  reads.insert(reads.end(),
               {wrote(0, 1, 10, 20), wrote(0, 2, 30, 40), wrote(0, 3, 50, 60), wrote(0, 4, 50, 60)});
  const History history = history_of(reads);
  return measure_coverage(history.lanes[0], history.lanes[1]);
}

TEST(Coverage, CountsReadsByTheWritesThatTheyOverlap) {
  EXPECT_EQ(coverage_of({got(1, 0, 0, 5), got(1, 0, 6, 11), got(1, 1, 12, 13), got(1, 1, 19, 55)}),
            (Coverage{{1, 2, 1}, 0, 2}));
}

TEST(Coverage, TouchingIsNoOverlap) { EXPECT_EQ(coverage_of({got(1, 1, 20, 30)}), (Coverage{{1, 0, 0}})); }

TEST(Coverage, ABurstOfEitherSideCountsOnce) {
  EXPECT_EQ(coverage_of({got(1, 3, 52, 58), got(1, 3, 52, 58), got(1, 4, 52, 58)}),
            (Coverage{{0, 1, 0}, 2, 1}));
}

TEST(Text, NumbersKeepThreeDigits) {
  EXPECT_EQ(show_count(0, "read"), "0 reads");
  EXPECT_EQ(show_count(1, "read"), "1 read");
  EXPECT_EQ(show_count(999), "999");
  EXPECT_EQ(show_count(999'700), "1 M");
  EXPECT_EQ(show_count(12'345'678'901), "12.3 G");
  EXPECT_EQ(show_seconds(0.01234), "12.3 ms");
  EXPECT_EQ(show_seconds(90), "1.5 min");
}

}  // namespace
}  // namespace bhat::test
