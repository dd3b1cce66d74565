#include <bhat/quantities.hpp>

#include <gmock/gmock.h>

#include "support/scratch.hpp"

namespace bhat::test {
namespace {

TEST(Quantities, Durations) {
  EXPECT_DOUBLE_EQ(parse_duration("250ms").count(), 0.25);
  EXPECT_DOUBLE_EQ(parse_duration("1.5m").count(), 90);
  EXPECT_DOUBLE_EQ(parse_duration("1h30m").count(), 5400);
  EXPECT_DOUBLE_EQ(parse_duration("7").count(), 7);
  for (const char* bad : {"", "s", "0s", "-1s", "1h30", "10 parsecs", "nan", "inf", "1e3s", "9999d"}) {
    EXPECT_THAT(error_of([&] { parse_duration(bad); }), testing::HasSubstr("is not a time")) << bad;
  }
}

TEST(Quantities, Sizes) {
  EXPECT_EQ(parse_size("512M"), 512 << 20);
  EXPECT_EQ(parse_size("1.5GiB"), 3UL << 29);
  EXPECT_EQ(parse_size("64kb"), 65536);
  for (const char* bad : {"", "0", "M", "5X", "5MX", "-1G"}) EXPECT_THROW(parse_size(bad), Error) << bad;
}

TEST(Quantities, WholeNumbers) {
  EXPECT_EQ(parse_whole("18446744073709551615", 0, UINT64_MAX), UINT64_MAX);
  for (const char* bad : {"", "0", "11", "-1", "2x", "1.0"})
    EXPECT_THROW(parse_whole(bad, 1, 10), Error) << bad;
}

}  // namespace
}  // namespace bhat::test
