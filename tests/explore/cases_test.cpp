// Each kind of fault with its sound twin, and what is said of both.
#include <bhat/compile.hpp>
#include <bhat/files.hpp>

#include "explore/cases_fixture.hpp"

namespace bhat::test {
namespace {

using testing::Not;

class Cases : public CasesTest {
 protected:
  Json two_calls(const char* name, bool faulty, Words more = {}) {
    more.insert(more.end(), {own_subject("two_calls.cpp"), "--calls", "1"});
    return explored_case(name, faulty, more);
  }

  Json copies(const char* name, bool faulty, Words more = {}) {
    more.insert(more.end(), {own_subject("plain_copies.cpp"), "--writes", "3", "--reads", "2"});
    return explored_case(name, faulty, more);
  }
};

constexpr std::array<Twins, 20> kTwins{{
    {"StuckOnTheLatest", "hang under c++", "so long as loads see the latest stores"},
    {"ValueFromThinAir", "not-linearizable under c++", "is late: sees"},
    {"BranchFromThinAir", "not-linearizable under c++", "is late: sees"},
    {"LatePointer", "not-linearizable under c++", "is late: sees"},
    {"PublishesByTwoWords", "race under c++", "= {1, 0}"},
    {"PublishesByTwelveBytes", "race under c++", "store relaxed"},
    {"HalvesOfOneStep", "not-linearizable under sc", "store seq_cst"},
    {"SyncBarrier", "not-linearizable under c++", "which is stale"},
    {"WeakCas", "not-linearizable under c++", "is 0: fails"},
    {"ReadThenWrite", "not-linearizable under sc", "#A1.one is 0"},
    {"AsksIfSanitized", "not-linearizable under sc", ""},
    {"BlockOverrun", "crash under sc", "writes past the end of blockA2, by 4 bytes, at two_calls.cpp:"},
    {"NodeOnAStack", "crash under sc", "has returned, at two_calls.cpp:"},
    {"AddressUsedAgain", "not-linearizable under sc", "allocate int#A2 again"},
    {"BlockChangesHands", "crash under sc", "after it was freed, at two_calls.cpp:"},
    {"FreedTwice", "crash under sc",
     "In its destructor, the subject frees int#A2 a second time, at two_calls.cpp:"},
    {"Uninitialised", "not-linearizable under sc", "it was uninitialised"},
    {"LocalOfAHelper", "crash under sc", "has returned, at two_calls.cpp:"},
    {"UninitialisedLocal", "crash under sc", "follows a pointer from uninitialised memory"},
    {"HoistedLoad", "hang under sc", "loops without touching memory"},
}};

class UnderCompiler : public Cases, public testing::WithParamInterface<std::string> {};

TEST_P(UnderCompiler, EachFaultIsFoundAndReplaysAndItsTwinHolds) {
  const Words compiler = GetParam().empty() ? Words{} : Words{"--cxx", GetParam()};
  if (!compiler.empty() && !can_build_with({GetParam()})) GTEST_SKIP() << "there is no " << GetParam();
  expect_twins("two_calls.cpp", kTwins, compiler);
}

INSTANTIATE_TEST_SUITE_P(Cases, UnderCompiler, testing::Values("", "clang++-19"),
                         [](const auto& one) { return one.param.empty() ? "usual" : "clang"; });

TEST_F(Cases, AnAccessThatAReturnDoesNotWaitForIsARace) {
  EXPECT_THAT(sentence_of(two_calls("NodeOnAStack", true, {"--memory", "c++"})),
              HasSubstr("does not happen before the return of thread 0"));
}

TEST_F(Cases, ARaceNamesTheOrderThatIsMissing) {
  const auto sentence = [&](const char* program) {
    setenv("LITMUS", program, 1);
    return sentence_of(explored({own_subject("node_litmus.cpp"), "--calls", "1", "--memory", "c++"}));
  };
  const std::string sees = ".* In between, thread 1 sees thread 0 store to slot_, but ";
  const std::string store = R"(the store \(node_litmus.cpp:[0-9]+\) is no release)";
  const std::string load = R"(the load \(node_litmus.cpp:[0-9]+\) is no acquire)";
  EXPECT_THAT(sentence("N Pl | Go r"), testing::MatchesRegex(sees + store + '.'));
  EXPECT_THAT(sentence("N Po | Gl r"), testing::MatchesRegex(sees + load + '.'));
  EXPECT_THAT(sentence("N Pl | Gl r"), testing::MatchesRegex(sees + store + ", and " + load + '.'));
  EXPECT_THAT(sentence("N Pl Sl | Go Ll r"), testing::MatchesRegex(sees + store + '.'));
  EXPECT_THAT(sentence("N Po w | Go r"),
              testing::AllOf(HasSubstr("A data race"), Not(HasSubstr("In between"))));
}

TEST_F(Cases, AnUpdateCarriesOnARelease) {
  EXPECT_EQ(verdict_of(two_calls("ReleasesAndCounts", false)), "holds");
  EXPECT_THAT(sentence_of(two_calls("ReleasesAndCounts", true)),
              testing::AllOf(HasSubstr("is no acquire"), Not(HasSubstr("is no release"))));
}

TEST_F(Cases, TheStatesBesideAnAllocationOrAFreeAreKeptWhereTheyMatter) {
  for (const char* name : {"DiesBesideAHeapCall<false>", "DiesBesideAHeapCall<true>"}) {
    EXPECT_EQ(verdict_of(two_calls(name, false)), "holds") << name;
    EXPECT_EQ(verdict_of(two_calls(name, true)), "crash under sc") << name;
  }
  EXPECT_EQ(verdict_of(two_calls("AllocatesAndBacksOff", false, {"--memory", "sc"})), "holds");
}

TEST_F(Cases, APassUnderSomeModelsNamesThoseThatWereLeftOut) {
  const auto notes = [&](const char* memory) {
    return two_calls("WeakCas", false, {"--memory", memory})["notes"].dump();
  };
  EXPECT_THAT(notes("sc,tso"), HasSubstr("weaker memory (pso, c++), and so data races"));
  EXPECT_THAT(notes("c++"), Not(HasSubstr("not tried")));
  EXPECT_THAT(explored({"triple-buffer", "--memory", "c++", "--writes", "1", "--reads", "1"})["notes"].dump(),
              HasSubstr("its promise never to wait"));
}

TEST_F(Cases, LoadBufferingOfCountersComesToAnEnd) {
  EXPECT_EQ(verdict_of(two_calls("RelaxedCounters", false)), "holds");
}

TEST_F(Cases, ACallsOwnValueIsBounded) {
  EXPECT_EQ(verdict_of(copies("RoundsUp", false)), "holds");
  EXPECT_THAT(sentence_of(copies("RoundsUp", true)),
              HasSubstr("writes past the end of the reader's output, by 7 bytes"));
  EXPECT_THAT(sentence_of(copies("KeepsTheArgument", true)),
              HasSubstr("uses the writer's value after that call has returned"));
}

TEST_F(Cases, UninitialisedMemoryIsNeverANumber) {
  EXPECT_THAT(two_calls("Uninitialised", true).dump(),
              Not(testing::AnyOf(HasSubstr("1094795586"), HasSubstr("bebe"))));
}

TEST_F(Cases, ALeakIsARemarkAndAPoolIsNoLeak) {
  EXPECT_EQ(two_calls("Leaks", false)["remarks"], Json::array());
  const Json result = two_calls("Leaks", true);
  EXPECT_EQ(verdict_of(result), "holds");
  EXPECT_EQ(schema_errors(result, "explore"), "");
  EXPECT_THAT(result["remarks"].dump(),
              testing::AllOf(HasSubstr("4 bytes leaks"), HasSubstr("two_calls.cpp:")));
}

TEST_F(Cases, ApproximationsArePrintedOnlyWhereTheyBear) {
  EXPECT_EQ(approximations_of(two_calls("PublishesByTwoWords", false)), Words{});
  EXPECT_EQ(approximations_of(two_calls("HalvesOfOneStep", false)), Words{"mixed-sizes"});
  EXPECT_EQ(approximations_of(two_calls("NodeOnAStack", false)), Words{"unbuffered-stack"});
  EXPECT_EQ(approximations_of(two_calls("DestructorCallsOut", false)), Words{"destructor-cut"});
  EXPECT_EQ(approximations_of(two_calls("BranchesOnUninitialised", false)), Words{});
  EXPECT_EQ(approximations_of(two_calls("BranchesOnUninitialised", true)), Words{"uninitialised"});
  EXPECT_EQ(approximations_of(two_calls("CountsItsThreads", false)),
            (Words{"destructor-cut", "thread-local-destructor"}));
  EXPECT_THAT(approximations_of(two_calls("PublishesByThreeWords", true)),
              testing::Contains("locked-atomic"));
  EXPECT_THAT(bhat({"explore", own_subject("two_calls.cpp"), "--calls", "1"}).out,
              HasSubstr("approximation  An atomic of more than 16 bytes"));
}

TEST_F(Cases, WeakeningAdvisesNothingThatRestsOnAnApproximation) {
  const Json result = two_calls("HalvesOfOneStep", false, {"--weaken", "--memory", "c++"});
  EXPECT_EQ(schema_errors(result, "explore"), "");
  ASSERT_EQ(result["orders"].size(), 3);
  for (const Json& order : result["orders"]) {
    EXPECT_EQ(order["needs"][0]["alone"], "seq_cst");
    EXPECT_EQ(order["needs"][0]["unsure"], "mixed-sizes");
  }
  EXPECT_EQ(two_calls("SyncBarrier", false, {"--weaken"})["orders"], Json::array())
      << "__sync has no order to choose";
}

TEST_F(Cases, ARaceIsToldAsFormalOrHarmful) {
  for (const char* name : {"Seqlock", "VolatileIndex"}) {
    SCOPED_TRACE(name);
    const Json sound = copies(name, false);
    EXPECT_EQ(verdict_of(sound), "race under c++");
    EXPECT_EQ(verdict_of(sound["if_relaxed"]), "holds");
    EXPECT_THAT(describe_exploration(sound), HasSubstr("The race is only formal"));
    const Json faulty = copies(name, true);
    EXPECT_EQ(verdict_of(faulty), "race under c++");
    EXPECT_THAT(describe_exploration(faulty), HasSubstr("values really go wrong"));
    EXPECT_EQ(schema_errors(faulty, "explore"), "");

    const Json relaxed = copies(name, false, {"--races", "relaxed"});
    EXPECT_EQ(verdict_of(relaxed), "holds");
    EXPECT_EQ(approximations_of(relaxed), Words{"relaxed-race"});
    const Json damaged = copies(name, true, {"--races", "relaxed"});
    ASSERT_THAT(verdict_of(damaged), testing::AnyOf("torn under c++", "corrupt under c++"));
    expect_replay(damaged);
  }
}

TEST_F(Cases, ARacingWriteShowsWhatItStores) {
  const Json trace = copies("Seqlock", false)["failure"]["trace"];
  EXPECT_THAT(trace.dump(), HasSubstr("write seqlock_.data = value 1"));
  EXPECT_THAT(trace.dump(), Not(HasSubstr("write seqlock_.data = value 0")));
}

TEST_F(Cases, ACampaignCanRelaxRaces) {
  setenv("CASE", "Seqlock", 1);
  unsetenv("FAULTY");
  const std::string subject =
      fmt::format("[[subject]]\nfile = '{}'\nrun = false\nexplore = true\n", own_subject("plain_copies.cpp"));
  const auto run = [&](const std::string& more) {
    return bhat({"run", "--config",
                 folder_.write("night.toml", "time = 0.2\ndefaults = {payloads = 16}\n" + subject + more),
                 "--json"});
  };
  EXPECT_EQ(run("").status, 1);
  const Finished relaxed = run("races = 'relaxed'");
  EXPECT_EQ(relaxed.status, 0) << relaxed.err;
  EXPECT_THAT(relaxed.out, HasSubstr("Approximations: relaxed-race"));
  EXPECT_THAT(run("races = 'ignore'").err, HasSubstr("There are: report, relaxed"));
}

TEST_F(Cases, ASlotThatIsHandedBackWithNoReleaseTears) {
  EXPECT_EQ(verdict_of(copies("HandsBack", false)), "holds");
  const Json result = copies("HandsBack", true);
  ASSERT_EQ(verdict_of(result), "torn under c++");
  expect_replay(result);
  // With an unusual value, the part that does not belong may be one that no write can be named for.
  EXPECT_THAT(verdict_of(explored_case("HandsBackLate", true,
                                       {own_subject("plain_copies.cpp"), "--memory", "c++", "--time", "1m"})),
              testing::AnyOf("torn under c++", "corrupt under c++"))
      << "by a random schedule";
}

TEST_F(Cases, WhatWouldBeCutOrIgnoredIsRefused) {
  const auto refusal = [&](const char* members, const char* call) {
    const std::string source = fmt::format(R"(#include <bhat/object.hpp>
struct Mine {{
  {}
  using Model = Mine;
  static bhat::Op workload(bhat::Turn<Mine>& turn) {{ return BHAT_CALL(turn, {}); }}
}};
BHAT_OBJECT(Mine, "mine");)",
                                           members, call);
    return bhat({"explore", folder_.write("mine.cpp", source), "--calls", "1"}).err;
  };
  EXPECT_THAT(refusal("float get() { return 0.5; }", "get"), HasSubstr("result would be cut"));
  EXPECT_THAT(refusal("void set(double) {}", "set, 0.5"), HasSubstr("argument of BHAT_CALL would be cut"));
  EXPECT_THAT(refusal("void set() {} static constexpr bool reader_never_waits = true;", "set"),
              HasSubstr("only an ACM can claim"));
  EXPECT_THAT(refusal("enum E { a }; E get(double, unsigned long) { return a; }", "get, 1, 2UL"),
              Not(HasSubstr("error")));
}

TEST_F(Cases, TheSharedMemoryCasesGiveTheirVerdicts) {
  const fs::path folder = shared_dir() / "cases/memory";
  if (!exists(folder)) GTEST_SKIP() << "there is no ../shared";
  for (const auto& row : read_table(folder / "expected.tsv")) {
    Words words = split_words(row[2]);
    words.insert(words.begin(), {row[1], folder / row[0]});
    const int status = bhat(words).status;
    EXPECT_THAT(row[3], HasSubstr(std::array{"holds", "violated", "refused", "inconclusive"}.at(status)))
        << row[0];
  }
}

}  // namespace
}  // namespace bhat::test
