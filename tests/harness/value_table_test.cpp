#include "recording/value_table.hpp"

#include <gmock/gmock.h>

namespace bhat::recording {
namespace {

// Or a sound subject would be accused.
TEST(ValueTable, AWholeValueIsAlwaysKnownForWhatItIs) {
  for (const std::size_t payload : {8, 9, 13, 16, 251}) {
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
      const ValueTable distinct(payload, seed, 100, false);
      const ValueTable repeating(payload, seed, 100, true);
      for (Value number = 0; number <= 100; ++number) {
        ASSERT_EQ(distinct.find(distinct.at(number), 50), number) << payload << " bytes, seed " << seed;
        ASSERT_EQ(repeating.find(repeating.at(number), number), number);
      }
    }
  }
}

TEST(ValueTable, AMixIsTakenApart) {
  const ValueTable table(16, 1, 2, false);
  EXPECT_EQ(table.describe({1, 2}), " Value 1 is all zeros. Value 2 is all ones.");
  std::vector<std::byte> mix(table.at(1).begin(), table.at(1).end());
  std::ranges::copy(table.at(2).first(5), mix.begin());
  EXPECT_EQ(table.find(mix, 2), std::nullopt);
  const Damage parts = table.dissect(mix, 2, 99);
  ASSERT_EQ(parts.size(), 2);
  EXPECT_EQ(std::tuple(parts[0].write, parts[0].length, parts[1].write), std::tuple(2, 5, 1));
}

TEST(ValueTable, AValueThatComesToZerosInAnyWayIsSaidToBe) {
  const recording::ValueTable table(16, 1, 200, true);
  int zeros = 0;
  for (Value number = 1; number <= table.last(); ++number) {
    if (std::ranges::count(table.at(number), std::byte{0}) < 16) continue;
    zeros += table.describe({number}).find(", and is all zeros") != std::string::npos ? 1 : 0;
    EXPECT_NE(table.describe({number}).find("is all zeros"), std::string::npos) << number;
  }
  EXPECT_GT(zeros, 0);
}

}  // namespace
}  // namespace bhat::recording
