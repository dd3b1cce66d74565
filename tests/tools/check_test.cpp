#include "tools/command_fixture.hpp"

namespace bhat::test {
namespace {

using CheckCommand = CommandTest;

TEST_F(CheckCommand, TakesAnInitialValue) {
  const std::string history = R"({"thread":1,"op":"read","value":7,"begin":0,"end":1})";
  EXPECT_EQ(bhat({"check", "-"}, history).status, 1);
  EXPECT_EQ(bhat({"check", "-", "--initial", "7"}, history).status, 0);
  EXPECT_EQ(schema_errors(bhat({"check", "-", "--json"}, history).json(), "check"), "");
}

TEST_F(CheckCommand, NamesAFileThatItCannotRead) {
  EXPECT_THAT(refusal({"check", "absent.jsonl"}), HasSubstr("absent.jsonl: No such file"));
  EXPECT_THAT(refusal({"check", "."}), HasSubstr("Is a directory"));
}

TEST_F(CheckCommand, GivesTheSmallSharedHistoriesTheirVerdicts) {
  const fs::path small = shared_dir() / "histories/small";
  if (!exists(small)) GTEST_SKIP() << small << " is not there";
  int judged = 0;
  for (const auto& row : read_table(small / "expected.tsv")) {
    const Finished check = bhat({"check", small / row[0], "--json"});
    if (check.err.find("needs one writer") != std::string::npos) continue;
    ++judged;
    EXPECT_EQ(check.status == 2 ? "refused" : check.json()["verdict"], row[1]) << row[0];
    if (check.status == 1) EXPECT_EQ(check.json()["kind"], row[2]) << row[0];
  }
  EXPECT_GE(judged, 20);
}

}  // namespace
}  // namespace bhat::test
