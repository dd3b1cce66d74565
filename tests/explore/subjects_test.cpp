#include <bhat/files.hpp>

#include "catalog/builtins.hpp"
#include "explore/explore_fixture.hpp"

namespace bhat::test {
namespace {

using testing::StartsWith;

std::vector<std::string> all_builtins() {
  std::vector<std::string> names;
  for (const Builtin& builtin : builtins()) names.emplace_back(builtin.name);
  return names;
}

class ExploredBuiltin : public ExploreTest, public testing::WithParamInterface<std::string> {};

TEST_P(ExploredBuiltin, HoldsUnderEveryModelOrIsCaughtAndReplaysExactly) {
  // The same bounds as it needs by default, but with no limit of a minute.
  const Json result = explored(GetParam() == "rdcss" ? Words{"rdcss", "--calls", "2"} : Words{GetParam()});
  EXPECT_EQ(schema_errors(result, "explore"), "");
  if (!find_builtin(GetParam())->fault) {
    EXPECT_EQ(verdict_of(result), "holds") << sentence_of(result);
    EXPECT_EQ(result["models"].size(), kMemoryNames.size());
    return;
  }
  ASSERT_EQ(result["verdict"], "violated");
  EXPECT_EQ(result["failure"]["memory"], GetParam() == "four-slot-acqrel" ? "tso" : "sc");
  const Json again = bhat({"replay", files_in(folder_.path(), ".json").at(0), "--json"}).json();
  EXPECT_EQ(again["witness"], result["witness"]);
  EXPECT_EQ(again["failure"]["trace"], result["failure"]["trace"]);
}

INSTANTIATE_TEST_SUITE_P(All, ExploredBuiltin, testing::ValuesIn(all_builtins()));

using Explore = ExploreTest;

TEST_F(Explore, TheSharedSubjectsGiveTheirVerdicts) {
  if (!exists(shared_dir() / "subjects")) GTEST_SKIP() << "there is no ../shared";
  for (const auto& row : read_table(shared_dir() / "subjects/expected.tsv")) {
    if (row[2] == "-") continue;
    const Json result = explored({shared_dir() / "subjects" / row[0]});
    EXPECT_EQ(result["verdict"], row[2]) << row[0];
    EXPECT_THAT(row[3] + (row[3] == "torn" ? " or race" : ""), HasSubstr(result.value("kind", "-")))
        << row[0];
    if (row[1] == "-")
      EXPECT_THAT(verdict_of(result),
                  testing::Not(testing::AnyOf(HasSubstr("under sc"), HasSubstr("under tso"))));
  }
}

TEST_F(Explore, AFailureIsATableWithLinesAndWhatEachLoadSaw) {
  const Finished finished = bhat({"explore", "four-slot-acqrel"});
  EXPECT_THAT(finished.out,
              testing::AllOf(StartsWith("four-slot-acqrel: violated (torn) under tso"),
                             HasSubstr("store release reading_ = 1"), HasSubstr("four_slot_acqrel.hpp:"),
                             HasSubstr("stays in its buffer"), HasSubstr("sees "),
                             HasSubstr("bhat replay results/runs/")));
  EXPECT_LT(std::ranges::count(finished.out, '\n'), 50);
  EXPECT_EQ(bhat({"report", "--json"}).json()["witnesses"][0]["engine"], "explore");
}

TEST_F(Explore, ASampleOfEachVersionValidatesAndOpens) {
  const fs::path sample = source_dir() / "tests/samples/explore-v1.json";
  EXPECT_EQ(schema_errors(Json::parse(read_file(sample)), "explore"), "");
  EXPECT_EQ(bhat({"replay", sample, "--json"}).json()["kind"], "stale");
  Json other_steps = Json::parse(read_file(sample));
  other_steps["failure"]["moves"] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
  EXPECT_EQ(bhat({"replay", folder_.write("old.json", other_steps.dump()), "--json"}).json()["kind"], "stale")
      << "the first release's bounds are searched again";
}

TEST_F(Explore, StepsAreCountedAndWaitingIsTold) {
  const auto steps_of = [&](const char* subject) {
    return explored({subject, "--memory", "sc", "--writes", "3"})["steps"].dump();
  };
  // Three accesses to bits, or four, and the two halves of the copy.
  EXPECT_EQ(steps_of("four-slot"),
            R"([{"operation":"read","most":5,"grows":false},{"operation":"write","most":6,"grows":false}])");
  EXPECT_THAT(steps_of("seqlock"), HasSubstr(R"("read","most":null)"));
  EXPECT_THAT(explored({"n-slot", "--memory", "sc"})["steps"][0].dump(), HasSubstr(R"("grows":true)"))
      << "lock-free, not wait-free";
}

TEST_F(Explore, ReductionChangesNoOutcomeOfAnAcm) {
  for (const char* subject : {"triple-buffer", "four-slot-fenced"}) {
    const auto outcomes = [&](const Words& more) {
      Words words{subject, "--writes", "2", "--reads", "1", "--payload", "8", "--outcomes"};
      words.insert(words.end(), more.begin(), more.end());
      Json all;
      const Json models = explored(words)["models"];
      for (const Json& model : models) all.push_back(model["exhausted"][0]["outcomes"]);
      return all;
    };
    EXPECT_EQ(outcomes({}), Json(std::vector(4, Words{"0", "1", "2"})));
    EXPECT_EQ(outcomes({"--no-reduction"}), outcomes({}));
  }
}

TEST_F(Explore, WeakeningFindsTheOrdersThatMatter) {
  const Json result = explored({"triple-buffer", "--weaken"});
  EXPECT_EQ(schema_errors(result, "explore"), "");
  ASSERT_EQ(result["orders"].size(), 2) << "the two exchanges";
  for (const Json& order : result["orders"]) {
    EXPECT_EQ(order["needs"][0]["alone"], "relaxed") << "under tso";
    EXPECT_FALSE(order["needs"][0].contains("counterexample"));
    EXPECT_EQ(order["needs"][2]["alone"], "acq_rel") << "under c++";
    EXPECT_EQ(order["needs"][2]["counterexample"]["kind"], "race");
  }
}

TEST_F(Explore, TheFourSlotsFencesAreThoseOfTheManual) {
  const std::string manual = read_file(source_dir() / "docs/explore.md");
  const Json orders = explored({"four-slot", "--weaken"})["orders"];
  EXPECT_EQ(orders.size(), 7);
  for (const Json& order : orders) {
    std::string row = "| " + order["what"].get<std::string>();
    for (const Json& need : order["needs"]) {
      row += " | " + need["alone"].get<std::string>();
      if (need["alone"] != need["together"]) row += " (" + need["together"].get<std::string>() + ')';
    }
    EXPECT_THAT(manual, HasSubstr(row + " |"));
  }
}

TEST_F(Explore, BoundsThatAreNotExhaustedAreNoPass) {
  EXPECT_THAT(verdict_of(explored(
                  {"seqlock", "--writes", "50", "--reads", "50", "--readers", "3", "--time", "100ms"})),
              StartsWith("inconclusive: there was not time enough to exhaust 50 writes"));
  EXPECT_THAT(bhat({"explore", "four-slot", "--readers", "2"}).err, HasSubstr("at most 1 reader"));
  EXPECT_THAT(bhat({"explore", "four-slot", "--memory", "arm"}).err,
              HasSubstr("There are: sc, tso, pso, c++"));
}

TEST_F(Explore, ACTableIsExploredToo) {
  folder_.write("locked.c", R"(#include <bhat/c_subject.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static void* create(const void* initial, size_t size) { return memcpy(malloc(size), initial, size); }
static void copy(void* to, const void* from, size_t size) {
  if (LOCKS) pthread_mutex_lock(&lock);
  memcpy(to, from, size);
  if (LOCKS) pthread_mutex_unlock(&lock);
}
static int get(void* object, int reader, void* out, size_t size) { return copy(out, object, size), BHAT_GOT_VALUE; }
const struct bhat_c_subject bhat_c_table = {BHAT_C_VERSION, "locked", create, free, copy, get};)");
  EXPECT_EQ(verdict_of(explored({"locked.c", "-DLOCKS=1", "--writes", "2"})), "holds");
  EXPECT_EQ(verdict_of(explored({"locked.c", "-DLOCKS=0"})), "torn under sc");
}

struct Habit {
  friend void PrintTo(const Habit& habit, std::ostream* out) { *out << habit.verdict; }

  const char* name;
  const char* verdict;
  const char* evidence;
};

class ExploredHabit : public ExploreTest, public testing::WithParamInterface<Habit> {};

TEST_P(ExploredHabit, GetsItsVerdict) {
  setenv("HABIT", GetParam().name, 1);
  const bool late = GetParam().name == std::string_view("late-fault");
  const Json result = explored(late ? Words{own_subject("habits.cpp"), "--time", "20s", "--memory", "sc"}
                                    : Words{own_subject("habits.cpp"), "--writes", "2", "--reads", "2"});
  EXPECT_THAT(verdict_of(result), StartsWith(GetParam().verdict)) << sentence_of(result);
  EXPECT_THAT(result.dump(), HasSubstr(GetParam().evidence));
}

INSTANTIATE_TEST_SUITE_P(
    All, ExploredHabit,
    testing::Values(Habit{"spin-lock", "holds", R"("most":null)"},
                    Habit{"counts-its-spins", "holds", R"("loops_cut":true)"},
                    Habit{"shared-mutex", "holds", ""}, Habit{"recursive-mutex", "holds", ""},
                    Habit{"wide-atomic", "holds", ""},
                    Habit{"plain-seqlock", "race under c++", "A data race on data_"},
                    Habit{"deadlock", "hang under sc",
                          "write(1) by the writer and read() by the reader can never return"},
                    Habit{"keeps-the-lock", "hang under sc", "can never return"},
                    Habit{"frees-early", "crash under sc", "after it was freed"},
                    Habit{"asserts", "crash under sc", "a failed assertion"},
                    Habit{"null-pointer", "crash under sc", "bad address"},
                    Habit{"late-fault", "stale under sc", "14 writes, 1 read"},
                    Habit{"shared-pointer", "holds", R"("frees":true)"},
                    Habit{"barges-in", "torn under sc", ""},
                    Habit{"hidden-write", "inconclusive: the subject writes shared memory where", ""},
                    Habit{"hidden-overwrite", "inconclusive: the subject writes shared memory where", ""},
                    Habit{"hidden-read", "inconclusive: the subject reads shared memory where", ""},
                    Habit{"system-call", "inconclusive: the subject calls getppid at habits.cpp:", ""}),
    [](const auto& one) {
      std::string name = one.param.name;
      std::ranges::replace(name, '-', '_');
      return name;
    });

TEST_F(Explore, AWaitIsAFaultOnlyAgainstAClaim) {
  setenv("HABIT", "spin-lock", 1);
  EXPECT_EQ(verdict_of(explored({own_subject("habits.cpp"), "-DCLAIMS_NEVER_TO_WAIT"})), "blocked under sc");
  EXPECT_EQ(bhat({"replay", files_in(folder_.path(), ".json").at(0), "--json"}).json()["kind"], "blocked");
}

TEST_F(Explore, WhatOnlyLooksLikeAWaitBreaksNoClaim) {
  for (const char* corner : {"unregisters", "double-word"}) {
    setenv("CORNER", corner, 1);
    EXPECT_EQ(verdict_of(explored(
                  {own_subject("corners.cpp"), "-DCLAIMS_NEVER_TO_WAIT", "--writes", "2", "--reads", "1"})),
              "holds")
        << corner;
  }
  setenv("CORNER", "waits-for-a-buffer", 1);
  EXPECT_EQ(verdict_of(explored(
                {own_subject("corners.cpp"), "-DCLAIMS_NEVER_TO_WAIT", "--writes", "2", "--memory", "pso"})),
            "holds");
}

TEST_F(Explore, CornersNeitherAccuseNorPassInVain) {
  for (const auto& [corner, verdict] : std::map<std::string, std::string>{
           {"never-answers", "inconclusive: every read answered busy"},
           {"needs-a-large-stack", "inconclusive: the subject needs more than 1 MiB of stack"},
           {"static-spin-lock", "holds"},
           {"stores-after-a-free", "crash under sc"}}) {
    setenv("CORNER", corner.c_str(), 1);
    EXPECT_THAT(verdict_of(explored({own_subject("corners.cpp"), "--writes", "2", "--memory", "sc"})),
                StartsWith(verdict));
  }
  setenv("CORNER", "hangs-late", 1);
  EXPECT_THAT(verdict_of(explored({own_subject("corners.cpp"), "--time", "1m", "--memory", "sc"})),
              StartsWith("inconclusive: past the bounds that a pass needs, the subject has a loop"));
}

}  // namespace
}  // namespace bhat::test
