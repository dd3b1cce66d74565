// The stressors for rare kinds of fault, the claims that go with them, and the lines that a violation names.
#include <bhat/files.hpp>

#include "tools/command_fixture.hpp"

namespace bhat::test {
namespace {

#if defined(__x86_64__)
constexpr bool kCanStep = true;
#else
constexpr bool kCanStep = false;
#endif

class Evidence : public CommandTest {
 protected:
  Words with_fault(const std::string& fault, const Words& arguments) {
    Words words = bhat_words(arguments, folder_.path());
    words.insert(words.begin() + 1, "FAULT=" + fault);
    return words;
  }

  Json result_of(const std::string& fault, Words arguments, const std::string& time = kAmple) {
    arguments.insert(arguments.begin(), {"run", "--json", "--time", time});
    const Finished run = Command(with_fault(fault, arguments), folder_.path()).wait();
    EXPECT_EQ(schema_errors(run.json(), "run"), "") << run.err;
    return run.json();
  }

  Json settled(const std::string& fault, const Words& arguments) {
    Json result;
    for (const char* time : {"1s", "8s", "60s"}) {
      if ((result = result_of(fault, arguments, time))["verdict"] != "inconclusive") break;
    }
    return result;
  }

  /// `file:line`, of the line that ends with that text.
  static std::string line_of(const std::string& file, const std::string& ending) {
    const std::string text = read_file(source_dir() / "tests/subjects" / file);
    return fmt::format("{}:{}", file,
                       1 + std::count(text.begin(), text.begin() + text.find(ending + '\n'), '\n'));
  }

  static std::string sentence_of(const Json& result) {
    return result.value("witness", Json::object()).value("sentence", result.value("reason", "it holds"));
  }
};

TEST_F(Evidence, UnusualValuesShowAWriteThatIsSkipped) {
  EXPECT_THAT(sentence_of(result_of("skips-zero", {test_subject("blind_spots")})), HasSubstr("is all zeros"));
  EXPECT_EQ(result_of("compares-start", {test_subject("blind_spots"), "--stress", "values"})["kind"],
            "stale");
  EXPECT_EQ(settled("none", {test_subject("blind_spots"), "--stress", "values"})["verdict"], "holds");
}

TEST_F(Evidence, ALargeValueIsTriedUnlessTheSubjectRefusesIt) {
  const Json result = result_of("short-length", {test_subject("blind_spots"), "--no-schedule"});
  EXPECT_EQ(result["failure"]["setting"]["payload"], 66001);
  folder_.write("small.cpp", R"(
#include <bhat/impls/mutex.hpp>
#include <bhat/subject.hpp>
template <class T> struct Small : bhat::impls::Mutex<T> {
  static_assert(sizeof(T) <= 8192);
  using bhat::impls::Mutex<T>::Mutex;
};
BHAT_SUBJECT(Small, "small");)");
  EXPECT_EQ(run_to_verdict({"run", "small.cpp", "--stress", "bursts"}).status, 0);
  EXPECT_EQ(run_to_verdict({"run", "triple-buffer", "--payload", "16777216", "--stress", "bursts"}).status,
            0);
}

TEST_F(Evidence, ALongFreezeOutlastsAReadersPatience) {
  const Json result =
      result_of("impatient", {test_subject("blind_spots"), "--stress", "freezes", "--payload", "64"});
  EXPECT_EQ(result["verdict"], "violated");
  EXPECT_THAT(result["failure"]["places"].dump(), HasSubstr("blind_spots.cpp:"));
}

TEST_F(Evidence, AgeingBringsACountOf24BitsRound) {
  for (const char* fault : {"count-wraps", "count-repeats"}) {
    const Json result =
        result_of(fault, {test_subject("blind_spots"), "--stress", "ageing", "--no-schedule"});
    EXPECT_EQ(result.value("kind", "none"), "stale") << fault;
    EXPECT_GT(result["did"]["oldest_object"], 1 << 24);
  }
}

TEST_F(Evidence, AWrongValueBecomesAScheduleThatReplaysExactly) {
  if (!kCanStep) GTEST_SKIP() << "needs single steps";
  Json result;
  // On a busy machine, the time for it may run out.
  for (int tries = 0; tries < 20 && !result["failure"].contains("schedule"); ++tries)
    result = result_of("", {"two-slot", "--stress", "stepping", "--payload", "16"});
  const Json& trace = result["failure"]["trace"];
  EXPECT_THAT(trace.dump(), HasSubstr("two_slot.hpp:"));
  const fs::path file = folder_.write("result.json", result.dump());
  for (int again = 0; again < 3; ++again) {
    const Json replay = bhat({"replay", file, "--schedule", "--json"}).json();
    EXPECT_EQ(replay["verdict"], "violated");
    EXPECT_EQ(replay["trace"], trace);
  }
  result["source"]["subject"] = "triple-buffer";
  EXPECT_EQ(bhat({"replay", folder_.write("mended.json", result.dump()), "--schedule"}).status, 3);
  result["failure"].erase("schedule");
  EXPECT_THAT(refusal({"replay", folder_.write("none.json", result.dump()), "--schedule"}),
              HasSubstr("it has no schedule"));
}

TEST_F(Evidence, SteppingGetsPastLocksAndSpinLoops) {
  if (!kCanStep) GTEST_SKIP() << "needs single steps";
  for (const char* subject : {"mutex", "seqlock"}) {
    const Json result = settled("", {subject, "--stress", "stepping"});
    EXPECT_EQ(result["verdict"], "holds") << subject;
    EXPECT_GT(result["did"]["switches"], 0);
  }
}

TEST_F(Evidence, AwkwardButSoundCodeIsNotAccused) {
  for (const char* habit :
       {"inherits-priority", "locks-in-the-kernel", "blocks-signals", "is-profiled", "moves-the-stack"}) {
    const Json result =
        result_of(habit, {test_subject("awkward"), "--stress", "stepping,effects,stalls"}, "500ms");
    EXPECT_NE(result["verdict"], "violated") << habit << ": " << sentence_of(result);
  }
}

TEST_F(Evidence, AMailboxHoldsUnlessItLosesAWakeUp) {
  EXPECT_EQ(settled("none", {test_subject("mailbox")})["verdict"], "holds");
  const Json lost = result_of("late-clear", {test_subject("mailbox")});
  EXPECT_EQ(lost["kind"], "hang");
  EXPECT_THAT(sentence_of(lost), HasSubstr("a wake-up was lost"));
  EXPECT_EQ(lost["failure"]["places"][0]["where"], line_of("mailbox.cpp", "// waits"));
  const Json undeclared =
      result_of("none", {source_dir() / "tests/subjects/mailbox.cpp", "-DUNDECLARED", "--payload", "16"});
  EXPECT_THAT(undeclared.value("reason", ""), HasSubstr("read_waits_for_write = true"));
}

TEST_F(Evidence, EffectsAreReportedAndBreakOnlyAClaim) {
#ifdef BHAT_SANITIZED
  GTEST_SKIP() << "a sanitizer has its own allocator, and makes system calls";
#endif
  const Json sound = settled("none", {test_subject("real_time"), "--stress", "effects"});
  EXPECT_EQ(sound["verdict"], "holds");
  EXPECT_EQ(sound["effects"]["seen"][0]["where"], line_of("real_time.cpp", "// writer allocates"));
  for (const std::string effect : {"allocates", "locks", "enters the kernel"}) {
    if (effect == "enters the kernel" && sound["left_out"].dump().find("system calls") != std::string::npos)
      continue;
    const Json result = result_of(effect, {test_subject("real_time")});
    EXPECT_EQ(result["kind"], "guarantee");
    EXPECT_THAT(sentence_of(result), HasSubstr("but it " + effect));
    EXPECT_EQ(result["failure"]["places"][0]["where"], line_of("real_time.cpp", "// reader " + effect));
  }
}

TEST_F(Evidence, ACampaignAgesAnObject) {
  folder_.write("night.toml", "time = '2s'\nsubject = [{name = 'triple-buffer', run = false, age = true}]");
  const Json record = bhat({"run", "--config", "night.toml", "--json"}).json();
  EXPECT_EQ(schema_errors(record, "campaign"), "");
  EXPECT_EQ(record["cells"][0]["id"], "age/triple-buffer");
  EXPECT_GT(record["subjects"][0]["oldest_object"], 200);
  folder_.write("object.toml", "time = '2s'\nsubject = [{name = 'sieve', age = true}]");
  EXPECT_THAT(refusal({"run", "--config", "object.toml"}), HasSubstr("object.toml:2: only an ACM"));
}

}  // namespace
}  // namespace bhat::test
