// Queues, several writers, and objects with phases or with no model.
#include "explore/explore_fixture.hpp"
#include "support/scratch.hpp"

namespace bhat::test {
namespace {

class ExploredQueue : public ExploreTest {
 protected:
  Json queue(const std::string& name) {
    return explored({own_subject("queues.cpp"), "-D", "QUEUE=" + name, "--payload", "16", "--writes", "2",
                     "--reads", "2"});
  }
  Json object(const std::string& name) {
    return explored({own_subject("own_models.cpp"), "-D", "OBJECT=" + name, "--calls", "2"});
  }
};

TEST_F(ExploredQueue, TheSharedCasesGiveTheirVerdicts) {
  const fs::path cases = shared_dir() / "cases/queues";
  if (!exists(cases)) GTEST_SKIP() << "there is no ../shared";
  for (const auto& row : read_table(cases / "expected.tsv")) {
    if (row[1] != "explore") continue;
    // A pass goes on to larger bounds until its time is up, unless it is given some.
    Words arguments{cases / row[0]};
    if (row[3] == "holds") arguments.push_back(row[0].starts_with("ok_") ? "--writes=2" : "--calls=2");
    EXPECT_EQ(explored(arguments)["verdict"], row[3]) << row[0];
  }
}

TEST_F(ExploredQueue, APushThatWaitsForRoomIsNoHang) {
  const Json result = queue("WaitsForRoom");
  EXPECT_EQ(verdict_of(result), "holds");
  EXPECT_EQ(result["results"]["pop"], (Json{"a value", "empty"}));
  EXPECT_EQ(schema_errors(result, "explore"), "");
}

TEST_F(ExploredQueue, FaultsAtFullNeedTheirStartAndReplayFromIt) {
  const Json result = queue("DropsNewest");
  EXPECT_THAT(sentence_of(result), HasSubstr("was lost"));
  EXPECT_THAT(result["failure"]["bounds"], HasSubstr("full"));
  EXPECT_EQ(bhat({"replay", files_in(folder_.path(), ".json").at(0), "--json"}).json()["witness"],
            result["witness"]);
  EXPECT_THAT(sentence_of(queue("KeepsASlotFree")), HasSubstr("`capacity = 4`"));
}

TEST_F(ExploredQueue, ClaimsAndCountsAreChecked) {
  EXPECT_EQ(verdict_of(queue("ClaimsNeverToWait")), "blocked under sc");
  EXPECT_THAT(sentence_of(queue("Miscounts")), HasSubstr("returned a count above"));
  EXPECT_THAT(verdict_of(queue("NeverFull")), HasSubstr("was never reached"));
}

TEST_F(ExploredQueue, TwoWritersNeedALock) {
  EXPECT_EQ(explored({own_subject("two_writers.cpp")})["failure"]["writers"], 2);
  EXPECT_EQ(verdict_of(explored({own_subject("two_writers.cpp"), "-D", "LOCKED", "--writers", "2", "--writes",
                                 "1", "--reads", "2"})),
            "holds");
}

// Thread 0 goes first, so as the reader it comes to each state with the looser history first.
TEST_F(ExploredQueue, ALooserHistoryDoesNotStandForAStricterOne) {
  for (const char* summary : {"LINEARIZATIONS", "SEES_RESULTS"}) {
    const Json result =
        explored({own_subject("never_set.cpp"), "-D", summary, "--calls", "1", "--memory", "sc"});
    EXPECT_EQ(verdict_of(result), "not-linearizable under sc") << summary;
    EXPECT_EQ(result["models"][0]["exhausted"], Json::array()) << "only a random schedule found it";
  }
}

TEST_F(ExploredQueue, AStricterHistoryStandsForTheLooserOnes) {
  const Json result = explored(
      {"spsc-ring", "--payload", "16", "--writes", "4", "--reads", "4", "--memory", "tso", "--outcomes"});
  EXPECT_LT(result["models"][0]["exhausted"][0]["states"], 100'000);
}

TEST_F(ExploredQueue, ASentenceNamesThreadsAsItsTraceDoes) {
  EXPECT_THAT(sentence_of(explored({"two-slot"})), testing::StartsWith("The reader read a torn value"));
  EXPECT_THAT(sentence_of(queue("Miscounts")), testing::ContainsRegex("by the (producer|consumer) returned"));
}

TEST_F(ExploredQueue, AnObjectCanBeItsOwnModelAndHaveAnOpening) {
  EXPECT_EQ(verdict_of(object("Counter")), "holds");
  EXPECT_EQ(verdict_of(object("SplitCounter")), "not-linearizable under sc");
  EXPECT_EQ(verdict_of(object("LocksButClaims")), "blocked under sc");
  EXPECT_THAT(object("ForgetfulMap")["failure"]["opening"], HasSubstr("99 calls"));
}

}  // namespace
}  // namespace bhat::test
