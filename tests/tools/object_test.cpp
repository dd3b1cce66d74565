// Subjects that are not ACMs, on hardware. The built-in ones are among those of run_test.cpp.
#include <bhat/files.hpp>

#include "tools/command_fixture.hpp"

namespace bhat::test {
namespace {

class ObjectCommand : public CommandTest {
 protected:
  Finished misbehaving(const char* deed) {
    setenv("MISBEHAVE", deed, 1);
    Finished finished = bhat(
        {"run", test_subject("misbehaving_object"), "--time", kAmple, "--hang-timeout", "300ms", "--json"});
    unsetenv("MISBEHAVE");
    return finished;
  }
};

TEST_F(ObjectCommand, TheExampleQueueHoldsAndIsCaughtWithoutItsRelease) {
  const fs::path example = source_dir() / "docs/examples/spsc_queue.cpp";
  std::string source = read_file(example);
  const Json result = run_to_verdict({"run", example}).json();
  EXPECT_EQ(result["verdict"], "holds");
  EXPECT_EQ(schema_errors(result, "run"), "");
  EXPECT_GT(result["operations"]["calls"], 0);
  EXPECT_EQ(bhat({"explore", example, "--calls", "3"}).status, 0);

  source.replace(source.find("memory_order_release"), 20, "memory_order_relaxed");
  EXPECT_EQ(bhat({"explore", folder_.write("weak.cpp", source), "--json"}).json()["failure"]["memory"],
            "pso");
}

TEST_F(ObjectCommand, ThreeThreadsWithNoDrainBetweenCallsHold) {
  const Json result = run_to_verdict({"run", test_subject("misbehaving_object")}).json();
  EXPECT_EQ(result["verdict"], "holds");
  EXPECT_GT(result["did"]["long_bursts"], 0);
}

TEST_F(ObjectCommand, AWrongResultIsCaughtAndRecurs) {
  const Json result = misbehaving("miscount").json();
  EXPECT_EQ(result["kind"], "not-linearizable");
  EXPECT_EQ(schema_errors(result, "run"), "");
  setenv("MISBEHAVE", "miscount", 1);
  EXPECT_GT(
      bhat({"replay", files_in(folder_.path(), ".json").at(0), "--time", "2s", "--json"}).json()["recurred"],
      0);
  unsetenv("MISBEHAVE");
}

TEST_F(ObjectCommand, ACrashOrAHangNamesTheCallButAModelsCrashIsNoVerdict) {
  EXPECT_THAT(misbehaving("crash").json()["witness"]["sentence"],
              testing::AllOf(HasSubstr("SIGABRT"), HasSubstr("during add ")));
  EXPECT_EQ(misbehaving("hang").json()["kind"], "hang");
  const Finished model = misbehaving("crash-in-model");
  EXPECT_EQ(model.status, 2);
  EXPECT_THAT(model.err, HasSubstr("its model died of SIGABRT"));
}

TEST_F(ObjectCommand, TheOnePlaceBufferIsSeenToWait) {
  if (!has_two_cpus()) GTEST_SKIP() << "needs two CPUs";
  Json progress;
  for (const char* time : {"2s", "10s", "60s"}) {
    progress = bhat({"run", "one-place-buffer", "--stress", "progress", "--time", time, "--json"})
                   .json()["progress"];
    if (progress["writer"]["seen"] == "waits" && progress["reader"]["seen"] == "waits") return;
  }
  FAIL() << progress;
}

TEST_F(ObjectCommand, TheManualsDequeHoldsAndIsCaughtWithoutItsThievesCas) {
  const fs::path example = source_dir() / "docs/examples/work_stealing.cpp";
  std::string source = read_file(example);
  EXPECT_THAT(read_file(source_dir() / "docs/objects.md"),
              HasSubstr(source.substr(source.find("struct WorkStealing"))));
  const Json result = run_to_verdict({"run", example}).json();
  EXPECT_EQ(result["verdict"], "holds") << result.value("reason", "");
  EXPECT_EQ(result["results"]["steal"], (Json{"nil", "above 0"}));

  const std::string cas = "top.compare_exchange_strong(first, first + 1)";
  source.replace(source.find(cas), cas.size(), "(top = first + 1) > 0");
  EXPECT_EQ(bhat({"run", folder_.write("split.cpp", source), "--time", kAmple, "--no-schedule"}).status, 1);
}

TEST_F(ObjectCommand, WithNoModelItIsItsOwn) {
  const std::string file = source_dir() / "tests/subjects/own_models.cpp";
  for (const char* sound : {"OBJECT=Crowd", "OBJECT=CountsByThread"}) {
    const Json result = run_to_verdict({"run", file, "-D", sound}).json();
    EXPECT_EQ(result["verdict"], "holds") << sound << result.value("reason", "");
    EXPECT_EQ(result["subject"]["is_its_own_model"], true);
  }
  EXPECT_THAT(bhat({"run", file, "-D", "OBJECT=SplitCounter", "--time", kAmple, "--no-schedule"}).out,
              HasSubstr("No order of the calls lets add()"));
  EXPECT_EQ(
      bhat({"run", file, "-D", "OBJECT=LocksButClaims", "--time", kAmple, "--stress", "progress", "--json"})
          .json()["kind"],
      "blocked");
}

TEST_F(ObjectCommand, OneThatCannotBeItsOwnModelIsNotAccused) {
  for (const char* sound : {"OBJECT=GivesAddresses", "OBJECT=SamplesSomeCalls"}) {
    const Json result = bhat({"run", source_dir() / "tests/subjects/own_models.cpp", "-D", sound, "--time",
                              "500ms", "--json"})
                            .json();
    EXPECT_THAT(result.value("reason", result.value("kind", "")), HasSubstr("cannot be its own")) << sound;
  }
}

TEST_F(ObjectCommand, AnOpeningFillsItAndAClosingLooks) {
  const Json result = bhat({"run", test_subject("own_models"), "--time", kAmple, "--json"}).json();
  EXPECT_THAT(result["witness"]["sentence"], HasSubstr("lets size()"));
}

TEST_F(ObjectCommand, EachReadyMadeModelPassesASoundObjectAndConvictsAFaultyOne) {
  for (const char* object : {"OBJECT=stack", "OBJECT=set", "OBJECT=mutex", "OBJECT=kv"}) {
    const auto verdict = [&](const Words& environment, const Words& arguments) {
      Words words = bhat_words(arguments, folder_.path());
      words.insert(words.begin() + 1, environment.begin(), environment.end());
      return Command(words, folder_.path()).wait().json()["verdict"];
    };
    EXPECT_NE(verdict({object}, {"run", test_subject("ready_models"), "--time", "300ms", "--json"}),
              "violated")
        << object;
    EXPECT_EQ(verdict({object, "FAULT=1"}, {"run", test_subject("ready_models"), "--time", kAmple, "--json"}),
              "violated")
        << object;
  }
}

TEST_F(ObjectCommand, ALockMustOrderWhatItGuards) {
  const auto explored = [&](const std::string& flag, const char* races = "report") {
    return bhat({"explore", source_dir() / "tests/subjects/spin_lock.cpp", "--calls", "4", flag, "--races",
                 races, "--json"})
        .json();
  };
  EXPECT_EQ(explored("-DSOUND")["verdict"], "holds");
  for (const char* flag : {"-DTAKE=std::memory_order_relaxed", "-DGIVE=std::memory_order_relaxed"}) {
    const Json result = explored(flag);
    EXPECT_EQ(result["kind"], "race") << flag;
    EXPECT_THAT(result["witness"]["sentence"], HasSubstr("data_under_the_lock"));
    EXPECT_FALSE(result.contains("if_relaxed"));
    EXPECT_EQ(explored(flag, "relaxed")["kind"], "race") << flag;
  }
}

TEST_F(ObjectCommand, OneWhoseCallsAllFailIsNoPass) {
  const fs::path source = source_dir() / "tests/subjects/spin_lock.cpp";
  const std::string why = "every call of acquire and release failed";
  EXPECT_THAT(bhat({"explore", source, "--calls", "2", "-DOPENS=false", "--json"}).json()["reason"],
              HasSubstr(why));
  EXPECT_THAT(bhat({"run", source, "--time", "300ms", "-DOPENS=false", "--json"}).json()["reason"],
              HasSubstr(why));
}

TEST_F(ObjectCommand, ALockThatNeverChangesHandsIsNoPass) {
  const fs::path source = source_dir() / "tests/subjects/spin_lock.cpp";
  const std::string why = "no thread ever got the lock after another";
  EXPECT_THAT(bhat({"explore", source, "--calls", "1", "-DSOUND", "--json"}).json()["reason"],
              HasSubstr(why));
  EXPECT_THAT(bhat({"explore", source, "--calls", "4", "-DSTICKS=true", "--json"}).json()["reason"],
              HasSubstr(why));
  EXPECT_THAT(bhat({"run", source, "--time", "300ms", "-DSTICKS=true", "--json"}).json()["reason"],
              HasSubstr(why));
}

TEST_F(ObjectCommand, AnOpeningThatSucceedsIsNotEnough) {
  folder_.write("once.cpp", R"(#include <bhat/models.hpp>
struct Once {
  using Model = bhat::Stack;
  bool push(bhat::Word) { return is_new && !(is_new = false); }
  static bhat::Op opening(bhat::Turn<Once>& turn) { return BHAT_CALL(turn, push, turn.unique()); }
  static bhat::Op workload(bhat::Turn<Once>& turn) { return opening(turn); }
  bool is_new = true;
};
BHAT_OBJECT(Once, "once");)");
  const Json result = bhat({"test", "once.cpp", "--time", "1s", "--json"}).json();
  EXPECT_THAT(result["run"]["reason"], HasSubstr("every call of push failed"));
}

TEST_F(ObjectCommand, WhatIsOnlyForAcmsIsRefused) {
  EXPECT_THAT(refusal({"run", "sieve", "--payload", "64"}), HasSubstr("is not an ACM"));
  EXPECT_THAT(refusal({"run", "sieve", "--stress", "laps"}), HasSubstr("only for ACMs"));
  EXPECT_THAT(refusal({"bench", "sieve"}), HasSubstr("is not an ACM"));
}

}  // namespace
}  // namespace bhat::test
