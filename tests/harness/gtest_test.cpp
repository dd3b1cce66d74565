#include <bhat/gtest.hpp>
#include <bhat/impls/faulty/stale_cache.hpp>
#include <bhat/impls/mutex.hpp>

#include <gmock/gmock.h>

namespace bhat::test {
namespace {

TEST(GoogleTestAssertion, FailsWithTheWitness) {
  const testing::AssertionResult result =
      holds<impls::faulty::StaleCache>(std::chrono::minutes(2), Payloads<16, 16>{});
  EXPECT_FALSE(result);
  EXPECT_THAT(result.message(),
              testing::AllOf(testing::HasSubstr("violated (stale)"), testing::HasSubstr("b̂ = {")));
}

TEST(GoogleTestAssertion, DoesNotPassWhatItHadNoTimeToTest) {
  const testing::AssertionResult result =
      holds<impls::Mutex>(std::chrono::microseconds(1), Payloads<16, 16>{});
  EXPECT_FALSE(result);
  EXPECT_THAT(result.message(), testing::HasSubstr("inconclusive"));
}

}  // namespace
}  // namespace bhat::test
