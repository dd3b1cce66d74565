#include <bhat/files.hpp>

#include <csignal>
#include <fstream>
#include <thread>

#include "tools/command_fixture.hpp"

namespace bhat::test {
namespace {

class Supervision : public CommandTest {
 protected:
  Words misbehave(const std::string& deed, const std::string& time = kAmple) {
    Words words =
        bhat_words({"run", test_subject("misbehaving"), "--json", "--out", folder_.path(), "--time", time},
                   folder_.path());
    words.insert(words.begin() + 1, "MISBEHAVE=" + deed);
    return words;
  }
  Json result_of(const std::string& deed, const std::string& time = kAmple) {
    return Command(misbehave(deed, time)).wait().json();
  }

  // Zombies have no command line, and so do not count.
  [[nodiscard]] int processes() const {
    int count = 0;
    std::error_code gone;
    for (const auto& entry : fs::directory_iterator("/proc", gone)) {
      std::string words;
      std::getline(std::ifstream(entry.path() / "cmdline"), words);
      count += words.find(folder_.path()) != std::string::npos ? 1 : 0;
    }
    return count;
  }
};

TEST_F(Supervision, ACrashHasItsSignalItsOperationAndTheHistorySoFar) {
  const Json result = result_of("segfault");
  EXPECT_EQ(schema_errors(result, "run"), "");
  EXPECT_EQ(result["kind"], "crash");
  EXPECT_EQ(result["failure"]["signal"], SIGSEGV);
  EXPECT_THAT(result["failure"]["places"][0]["where"], testing::StartsWith("misbehaving.cpp:"));
  EXPECT_EQ(result["witness"]["sentence"],
            "The subject died of SIGSEGV (Segmentation fault) during the write of 500.");
  EXPECT_EQ(bhat({"check", result["failure"]["history"]}).status, 0);
}

TEST_F(Supervision, AnExceptionOrAnExitIsACrash) {
  EXPECT_EQ(result_of("throw")["failure"]["signal"], SIGABRT);
  EXPECT_EQ(result_of("exit")["failure"]["exit_status"], 0);
  EXPECT_THAT(result_of("crash-in-constructor")["witness"]["sentence"], HasSubstr("in its constructor"));
}

TEST_F(Supervision, AHangNamesWhatWasInFlight) {
  const Json result = result_of("deadlock");
  EXPECT_EQ(result["kind"], "hang");
  EXPECT_THAT(result["witness"]["sentence"], HasSubstr("during the write of 500"));
  EXPECT_THAT(result_of("hang-in-destructor")["witness"]["sentence"], HasSubstr("in its destructor"));
}

TEST_F(Supervision, SigtermDoesNotWaitForAStuckOperation) {
  Words words = misbehave("deadlock");
  words.insert(words.end(), {"--hang-timeout", "1h"});
  Command run(words);
  ASSERT_TRUE(eventually([&] { return processes() >= 2; }));
  std::this_thread::sleep_for(std::chrono::milliseconds(500));
  kill(run.pid(), SIGTERM);
  EXPECT_EQ(run.wait().status, 3);
}

TEST_F(Supervision, BeingKilledIsNotTheSubjectsFault) {
  const Json result = result_of("get-killed");
  EXPECT_EQ(result["verdict"], "inconclusive");
  EXPECT_THAT(result["reason"], HasSubstr("SIGKILL"));
  EXPECT_THAT(result_of("get-aborted").value("reason", ""), HasSubstr("by another process"));
  EXPECT_THAT(result_of("run-out-of-memory").value("reason", ""), HasSubstr("ran out of memory"));
}

TEST_F(Supervision, ASubjectThatBlocksSignalsIsStillInterrupted) {
  int stalls = 0;
  for (const char* time : {"300ms", "3s", "30s"}) {
    if (stalls == 0) stalls = result_of("block-signals", time)["did"].value("stalls", 0);
  }
  EXPECT_GT(stalls, 0);
}

TEST_F(Supervision, AReadMayNotWritePastItsOutput) {
  EXPECT_EQ(result_of("overrun")["witness"]["sentence"],
            "A read by thread 1 wrote past the end of its 13-byte output, as far as byte 15.");
}

TEST_F(Supervision, ASlowSubjectIsNotAccused) { EXPECT_NE(result_of("dawdle", "1s")["verdict"], "violated"); }

TEST_F(Supervision, NoAnswersAreNoPass) {
  EXPECT_THAT(result_of("be-busy", "200ms")["reason"], testing::StartsWith("every read answered busy"));
}

TEST_F(Supervision, WhatASubjectPrintsGoesToStandardError) {
  const Finished run = Command(misbehave("print", "100ms")).wait();
  EXPECT_EQ(run.json()["subject"]["name"], "misbehaving");
  EXPECT_THAT(run.err, HasSubstr("{ not JSON"));
}

TEST_F(Supervision, NoDescendantOutlivesASigkill) {
  Words words = misbehave("fork-and-hang");
  words.insert(words.end(), {"--hang-timeout", "1h"});
  Command command(words);
  // The command, the guardian, the worker, and the process that the subject forked.
  EXPECT_TRUE(eventually([&] { return processes() == 4; }));
  kill(command.pid(), SIGKILL);
  command.wait();
  EXPECT_TRUE(eventually([&] { return processes() == 0; }));
}

TEST_F(Supervision, AnInterruptedRunIsSavedAndIsNoPass) {
  Words words = misbehave("nothing");
  words.emplace_back("--keep-histories");
  Command command(words);
  EXPECT_TRUE(eventually([&] { return !files_in(folder_.path(), ".bhist").empty(); }));
  kill(command.pid(), SIGINT);
  const Finished run = command.wait();
  EXPECT_EQ(run.status, 3);
  EXPECT_EQ(run.json()["interrupted"], true);
  EXPECT_EQ(read_file(files_in(folder_.path(), ".json").at(0)), run.out);
}

}  // namespace
}  // namespace bhat::test
