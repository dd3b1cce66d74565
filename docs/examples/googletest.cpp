// bhat inside a GoogleTest suite. In CMake: target_link_libraries(my_tests PRIVATE bhat::gtest
// GTest::gtest_main)
#include <bhat/gtest.hpp>
#include <bhat/impls/triple_buffer.hpp>

TEST(TripleBuffer, IsAnAcm) { EXPECT_TRUE(bhat::holds<bhat::impls::TripleBuffer>(std::chrono::seconds(3))); }

// Both engines, on a subject's source file or, as here, on a built-in.
TEST(FourSlot, NeedsMoreThanAcquireAndRelease) {
  const testing::AssertionResult result =
      bhat::passes_test("four-slot-acqrel", {"--out", testing::TempDir()});
  EXPECT_FALSE(result);
  EXPECT_NE(std::string(result.message()).find("under tso"), std::string::npos) << result.message();
}
