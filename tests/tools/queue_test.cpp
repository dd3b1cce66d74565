// Queues and several writers, on hardware. The built-in queues are among those of run_test.cpp.
#include <bhat/files.hpp>

#include "tools/command_fixture.hpp"

namespace bhat::test {
namespace {

class QueueCommand : public CommandTest {
 protected:
  static Words run_of(const std::string& queue, Words more = {}) {
    more.insert(more.begin(), {"run", source_dir() / "tests/subjects/queues.cpp", "-D", "QUEUE=" + queue,
                               "--payload", "16", "--no-schedule"});
    return more;
  }

  std::string sentence_on(const std::string& queue, Words more = {}) {
    more.insert(more.end(), {"--time", kAmple, "--json"});
    const Json result = bhat(run_of(queue, more)).json();
    EXPECT_EQ(schema_errors(result, "run"), "");
    return result.at("witness").at("sentence");
  }
};

TEST_F(QueueCommand, SoundOnesWithOddHabitsHold) {
  for (const char* queue : {"WaitsForRoom", "AllOrNothing", "KnowsItsThreads", "DeclaredStack"}) {
    const Json result = run_to_verdict(run_of(queue)).json();
    EXPECT_EQ(result["verdict"], "holds")
        << queue << result.value("witness", Json()) << result.value("reason", "");
    EXPECT_EQ(result["operations"]["writes"], result["operations"]["reads"]) << "each round is drained";
    EXPECT_EQ(schema_errors(result, "run"), "");
  }
}

TEST_F(QueueCommand, AWeakerContractIsNamed) {
  EXPECT_THAT(sentence_on("Stack", {"--stress", "sequential"}),
              HasSubstr("`ordering = bhat::Ordering::lifo`"));
  EXPECT_THAT(sentence_on("DropsOldest", {"--stress", "sequential"}), HasSubstr("`overwrites = true`"));
  EXPECT_THAT(sentence_on("KeepsASlotFree"), HasSubstr("wrongly full"));
}

TEST_F(QueueCommand, FaultsAreCaught) {
  EXPECT_THAT(sentence_on("DropsNewest"), HasSubstr("was lost"));
  EXPECT_THAT(sentence_on("FillsTooMuch"), HasSubstr("past the end"));
  EXPECT_THAT(sentence_on("Miscounts"), HasSubstr("returned a count above"));
  EXPECT_THAT(sentence_on("ClaimsNeverToWait", {"--stress", "progress"}),
              HasSubstr("consumer claims never to wait"));
}

TEST_F(QueueCommand, AgeingReachesAWrapAndAReplayReachesItAgain) {
  EXPECT_THAT(sentence_on("WrapsAt18Bits", {"--stress", "ageing"}), HasSubstr("262145 was lost"));
  EXPECT_EQ(bhat({"replay", files_in(folder_.path(), ".json").at(0), "--time", "500ms"}).status, 1);
}

TEST_F(QueueCommand, WhatWasNotReachedIsNoPass) {
  const auto reason = [&](const char* queue) {
    return bhat(run_of(queue, {"--time", "1s", "--json"})).json()["reason"];
  };
  EXPECT_THAT(reason("NeverFull"), HasSubstr("was never reached"));
  EXPECT_THAT(reason("RefusesAll"), HasSubstr("every push was refused"));
  EXPECT_THAT(reason("NeverOverwrites"), HasSubstr("overwrote nothing"));
}

TEST_F(QueueCommand, TheManualsRingHoldsAndSaysHowFarItGot) {
  const fs::path example = source_dir() / "docs/examples/boost_spsc_queue.cpp";
  const std::string source = read_file(example);
  EXPECT_THAT(read_file(source_dir() / "docs/queues.md"), HasSubstr(source.substr(source.find("#include"))));
  const Json result = run_to_verdict({"run", example, "--payload", "13"}).json();
  EXPECT_EQ(result["verdict"], "holds") << result.value("reason", "");
  EXPECT_EQ(result["did"]["most_inside"], 63);
  EXPECT_GT(result["operations"]["full"], 0);
  EXPECT_GT(result["operations"]["empty"], 0);
}

TEST_F(QueueCommand, ACQueueHoldsAndXeniumsDequeIsCaughtAsItGrows) {
  EXPECT_EQ(run_to_verdict({"run", source_dir() / "docs/examples/ck_ring.c"}).json()["verdict"], "holds");
  if (!fs::exists("/usr/share/doc/libxenium-dev")) GTEST_SKIP() << "needs Debian's xenium 0.0.2";
  EXPECT_EQ(bhat({"run", source_dir() / "docs/examples/xenium_deque.cpp", "--time", kAmple, "--no-schedule"})
                .status,
            1);
}

TEST_F(QueueCommand, ItCanBeBenchmarked) {
  const Json result = bhat({"bench", "spsc-ring", "--payload", "16", "--time", "500ms", "--json"}).json();
  EXPECT_EQ(schema_errors(result, "bench"), "");
  EXPECT_GT(result["benchmarks"][0]["reads_per_second"], 0);
}

TEST_F(QueueCommand, AWrongShapeIsRefusedInItsOwnWords) {
  const auto refusal_of = [&](const std::string& members, const std::string& macro) {
    return refusal({"run",
                    folder_.write("wrong.cpp", "#include <bhat/queue.hpp>\ntemplate <class T> struct S {" +
                                                   members + "};\n" + macro + "(S, \"s\");"),
                    "--payload", "8"});
  };
  EXPECT_THAT(refusal_of("int push(const T&); bool pop(T&);", "BHAT_QUEUE"),
              HasSubstr("bool push(const T& value)"));
  EXPECT_THAT(refusal_of("void push(const T&); void pop(T&);", "BHAT_QUEUE"),
              HasSubstr("false if it is empty"));
  const std::string acm = "S(const T&); void read(T&); void write(int, const T&);";
  EXPECT_THAT(refusal_of(acm + "static constexpr int max_writes = 2;", "BHAT_SUBJECT"),
              HasSubstr("meant to be max_writers"));
  EXPECT_THAT(refusal_of(acm + "static constexpr int max_writers = 1 << 20;", "BHAT_SUBJECT"),
              HasSubstr("use writes_per_object"));
}

TEST_F(QueueCommand, WritersThatDoNotExcludeEachOtherAreCaught) {
  // The writers may leave the count odd. Though the next write would free the reader, that is no mailbox's
  // wait.
  const Json result =
      bhat({"run", test_subject("two_writers"), "--time", kAmple, "--hang-timeout", "300ms", "--json"})
          .json();
  ASSERT_EQ(result["verdict"], "violated");
  EXPECT_GE(result["failure"]["setting"]["writers"], 2);
  EXPECT_THAT(
      run_to_verdict({"run", test_subject("two_writers"), "--writers", "1"}).json()["left_out"].dump(),
      HasSubstr("several writers"));

  const Json locked = run_to_verdict({"run", source_dir() / "tests/subjects/two_writers.cpp", "-D", "LOCKED",
                                      "--payload", "40"})
                          .json();
  EXPECT_EQ(locked["verdict"], "holds") << locked.value("reason", "");
  EXPECT_GT(locked["did"]["writers_met"], 0);
}

}  // namespace
}  // namespace bhat::test
