// Code that calls libraries, waits, has inline assembly or takes very many steps; and other toolchains.
#include <bhat/compile.hpp>
#include <bhat/files.hpp>

#include "explore/cases_fixture.hpp"
#include "loading/assembly_scan.hpp"

namespace bhat::test {
namespace {

using testing::Contains;
using testing::Not;

using Reach = CasesTest;

constexpr std::array<Twins, 24> kLibraryTwins{{
    {"LostWakeUp", "hang under sc", "nobody is waiting"},
    {"SpuriousWakeUp", "not-linearizable under sc", "wakes for no reason"},
    {"IgnoresATimeout", "not-linearizable under sc", "times out"},
    {"TimedLock", "not-linearizable under sc", "times out"},
    {"WakesBeforeItStores", "hang under sc", "futex wait on"},
    {"NeverNotifies", "hang under sc", "futex wait on"},
    {"PostsEarly", "not-linearizable under sc", "post "},
    {"CallsOnce", "not-linearizable under sc", "call_once"},
    {"TrustsALease", "not-linearizable under sc", "read the clock, 3600 s later"},
    {"SleepsTwice", "not-linearizable under sc", "read the clock"},
    {"GivesUpWhileAnotherWaits", "hang under sc", "wait on"},
    {"InsertsInAList", "", "violated"},
    {"InsertsInAMap", "", "violated"},
    {"InsertsInAHashMap", "", "violated"},
    {"KeepsAMapInOrder", "not-linearizable under sc", ""},
    {"AppendsToAString", "", "violated"},
    {"CopiesACString", "", "violated"},
    {"SwapsASharedPointer", "", "violated"},
    {"ThrowsPastALock", "hang under sc", "it is taken"},
    {"ThrowsASystemError", "not-linearizable under sc", ""},
    {"DoesNotCatch", "crash under sc", "an exception that is not caught"},
    {"KeepsAValueByKey", "not-linearizable under sc", ""},
    {"MakesAMutexAndLocksItTwice", "hang under sc", "it is taken"},
    {"UnmapsEarly", "crash under sc", "after it was freed"},
}};

TEST_F(Reach, EachFaultInTheUseOfALibraryIsFoundAndItsTwinHolds) {
  expect_twins("library_calls.cpp", kLibraryTwins);
}

TEST_F(Reach, LikewiseWithClangsLibrary) {
  if (!can_build_with({"clang++-19", "-stdlib=libc++"})) GTEST_SKIP() << "there is no libc++";
  expect_twins("library_calls.cpp", std::span(kLibraryTwins).first(2),
               {"--cxx", "clang++-19", "--cxxflags", "-stdlib=libc++"});
}

TEST_F(Reach, ManyStepsDoNotMultiplyTheStates) {
  expect_twins("many_steps.cpp", std::array<Twins, 3>{{
                                     {"FillsANode", "not-linearizable under pso", "Node#A2.fields["},
                                     {"CopiesByTheByte", "not-linearizable under c++", "which is stale"},
                                     {"CountsAlone", "not-linearizable under sc", ""},
                                 }});
  const auto sound = [&](const char* name) {
    return explored_case(name, false, {own_subject("many_steps.cpp"), "--calls", "1"});
  };
  for (const char* name : {"FillsANode", "CountsAlone"}) {
    const Json result = sound(name);
    for (const Json& model : result["models"])
      EXPECT_LT(model["exhausted"][0]["states"], 1000) << name << model;
    EXPECT_THAT(approximations_of(result), Not(Contains("atomic-copy")));
  }
  EXPECT_THAT(approximations_of(sound("CopiesByTheByte")), Contains("atomic-copy"));
}

TEST_F(Reach, TheFailedTurnsOfALoopLeaveNoMark) {
  for (const char* program : {"-DPROGRAM=treiber_stack", "-DPROGRAM=michael_scott_queue"}) {
    const Json result = explored({source_dir() / "tools/benchmarks/programs/for_bhat.cpp", program, "-DN=3",
                                  "--calls", "1", "--memory", "c++"});
    EXPECT_EQ(verdict_of(result), "holds");
    EXPECT_EQ(approximations_of(result), Words{});
    EXPECT_LT(result["models"][0]["exhausted"][0]["states"], 10'000) << program;
  }
}

TEST_F(Reach, ALongTraceIsFoldedAndItsRowsStillReferToEachOther) {
  const Json result = explored_case("CountsAlone", true, {own_subject("many_steps.cpp"), "--calls", "1"});
  EXPECT_EQ(schema_errors(result, "explore"), "");
  EXPECT_GT(result["failure"]["trace"].size(), 300);
  const Json& rows = trace_to_show(result["failure"]);
  EXPECT_LT(rows.size(), 40);
  const auto heard = std::find_if(rows.begin(), rows.end(), [](const Json& row) {
    return row["what"].get<std::string>().starts_with("  fetch_add seq_cst CountsAlone#A1.own[0]");
  });
  ASSERT_NE(heard, rows.end()) << rows.dump(1);
  const std::string note = (*heard)["note"];
  EXPECT_THAT(rows.at(std::stoul(note.substr(note.find(' '))) - 1)["what"], HasSubstr("own[0] = 100"));
}

TEST_F(Reach, AStepInAHeaderNamesBothLines) {
  folder_.write("cell.hpp",
                "struct Cell {\n  void add() { value = value + 1; }\n  volatile long value = 0;\n};\n");
  folder_.write("mine.cpp", R"(#include <bhat/object.hpp>
#include "cell.hpp"
struct Mine {
  long add() { cell.add(); return cell.value; }
  Cell cell;
  static bhat::Op workload(bhat::Turn<Mine>& turn) { return BHAT_CALL(turn, add); }
};
BHAT_OBJECT(Mine, "mine");)");
  EXPECT_THAT(bhat({"explore", "mine.cpp", "--calls", "1"}).out, HasSubstr("mine.cpp:4 → cell.hpp:2"));
}

TEST_F(Reach, GlobalsAreNamed) {
  folder_.write("mine.cpp", R"(#include <bhat/object.hpp>
#include <atomic>
namespace own { struct { long pad; volatile long counts[3]; } totals; }
struct Mine {
  Mine() { own::totals.counts[2] = 0; }
  long add() {
    static std::atomic<long> calls;
    calls = 1;
    return own::totals.counts[2] = own::totals.counts[2] + 1;
  }
  struct Model { long add() { return ++count; } long count = 0; };
  static bhat::Op workload(bhat::Turn<Mine>& turn) { return BHAT_CALL(turn, add); }
};
BHAT_OBJECT(Mine, "mine");)");
  EXPECT_THAT(bhat({"explore", "mine.cpp", "--calls", "1"}).out,
              testing::AllOf(HasSubstr(" totals.counts[2] = 1"), HasSubstr(" calls = 1")));
}

TEST_F(Reach, ThreadsThatCanTellWhoTheyAreAreNoTwins) {
  folder_.write("mine.cpp", R"(#include <bhat/object.hpp>
#include <pthread.h>
#include <atomic>
#include <cstdlib>
struct Mine {
  bool enter() { return first.exchange(false) && std::getenv("FAULTY") && pthread_self() != maker; }
  std::atomic<bool> first{true};
  pthread_t maker = std::getenv("FAULTY") ? pthread_self() : 0;
  struct Model { bool enter() { return false; } };
  static bhat::Op workload(bhat::Turn<Mine>& turn) { return BHAT_CALL(turn, enter); }
};
BHAT_OBJECT(Mine, "mine");)");
  EXPECT_THAT(approximations_of(explored_case("", false, {"mine.cpp", "--calls", "1"})), Contains("twins"));
  EXPECT_EQ(verdict_of(explored_case("", true, {"mine.cpp", "--calls", "1"})), "not-linearizable under sc");
}

TEST_F(Reach, AModelWithTooManyStatesDoesNotKeepTheOthersFromBeingTried) {
  setenv("HABIT", "plain-seqlock", 1);
  EXPECT_EQ(verdict_of(explored({own_subject("habits.cpp"), "--writes", "200", "--reads", "200"})),
            "race under c++");
}

TEST_F(Reach, TheSharedCasesGiveTheirVerdicts) {
  const fs::path folder = shared_dir() / "cases/reach";
  if (!exists(folder)) GTEST_SKIP() << "there is no ../shared";
  for (const auto& row : read_table(folder / "expected.tsv")) {
    Words words = split_words(row[2]);
    words.push_back(folder / row[0]);
    // A fault gets a budget far above its need. A pass needs no more than one size here.
    const Words bounds = read_file(folder / row[0]).find("BHAT_OBJECT") != std::string::npos
                             ? Words{"--calls", "2"}
                             : Words{"--writes", "2", "--reads", "2"};
    for (const std::string& word : row[0].starts_with("ring") ? Words{"--time", "20s"} : bounds)
      words.push_back(word);
    const Json result = explored(words);
    EXPECT_EQ(result["verdict"], row[3]) << row[0] << ": " << sentence_of(result);
    if (row[0].starts_with("std_header")) EXPECT_THAT(sentence_of(result), HasSubstr("libstdc++'s own"));
  }
}

TEST(Assembly, ForAarch64AnyButAPauseIsRefused) {
  const auto refusal = [](const std::string& text) {
    return loading::make_explorable(text, false).unmodelled;
  };
  EXPECT_EQ(refusal("lock:\n#APP\n// 7 \"a/b.h\" 1\n\tyield\n#NO_APP\n\t.string \"lock\"\n\tbl lock\n"), "");
  EXPECT_EQ(refusal("#APP\n// 7 \"a/b.h\" 1\n\tdmb\tish\n"), "has inline assembly (dmb ish, at b.h:7)");
  EXPECT_THAT(refusal("#APP\n\t.inst 0xd5033bbf\n"), HasSubstr(".inst"));
  EXPECT_THAT(refusal("\tbl\t__aarch64_swp4_acq\n"), HasSubstr("swp4"));
}

TEST(Assembly, ForX86WhatCannotBeReadIsRefusedAndWhatIsHarmlessIsLeft) {
  const auto scanned = [](const std::string& text) {
    return loading::make_explorable("#APP\n" + text + '\n', true);
  };
  for (const char* text :
       {".byte 0x0f,0xae,0xf0", ".intel_syntax noprefix; mfence", "mfence\n#NO_APP\nvmovdqa %ymm0, %ymm1"})
    EXPECT_NE(scanned(text).unmodelled, "") << text;
  EXPECT_EQ(loading::make_explorable(".intel_syntax noprefix\n#APP\nxchg eax, [rdi]\n", true).unmodelled,
            "has inline assembly (xchg eax, [rdi])");
  for (const char* text : {"rep; nop", "1: bswap %eax # lock", "prefetcht0 (%rdi)", ".string \"a; b\"",
                           ".pushsection .note, \"a\"; \n.long 1\n.popsection"}) {
    EXPECT_EQ(scanned(text).unmodelled, "") << text;
    EXPECT_FALSE(scanned(text).calls_x86_step) << text;
  }
  for (const char* text :
       {"movsb", "rep; stosq", "call f", "jmp *%rax", "movq %fs:0, %rax",
        R"(.section .x, "a;#"; .long 1f; .previous; 1: cpuid)", "#NO_APP\nmovntdq %xmm0, (%rdi)"})
    EXPECT_THAT(scanned(text).text, HasSubstr(".pushsection .rodata")) << text;
}

#ifdef __x86_64__
constexpr std::array<Twins, 7> kAssemblyTwins{{
    {"NeedsAnMfence", "not-linearizable under tso", "stays in its buffer"},
    {"NeedsALockedAdd", "not-linearizable under tso", "stays in its buffer"},
    {"SpinsOnXchg", "not-linearizable under sc", "x86_assembly.cpp:"},
    {"CountsByCmpxchg", "not-linearizable under sc", "fails"},
    {"CountsByCmpxchg16b", "not-linearizable under sc", "is {1, 2}: fails"},
    {"DoesEachUpdate", "not-linearizable under sc", "fetch_xor"},
    {"AddsWithNoLock", "inconclusive: the subject has an instruction that is not instrumented (incl",
     "x86_assembly.cpp:"},
}};

TEST_F(Reach, InlineAssemblyIsExploredUnderX86sModelsAndSaysSo) {
  expect_twins("x86_assembly.cpp", kAssemblyTwins);
  const Json result = explored_case("SpinsOnXchg", false, {own_subject("x86_assembly.cpp"), "--calls", "1"});
  EXPECT_EQ(result["models"].size(), 2);
  EXPECT_THAT(describe_exploration(result), HasSubstr("approximation  It has x86 instructions"));
  EXPECT_THAT(verdict_of(explored({own_subject("x86_assembly.cpp"), "--memory", "c++"})),
              HasSubstr("inconclusive: the subject counts on x86's memory model"));
  EXPECT_EQ(
      explored_case("AddsWithNoLock", false, {own_subject("x86_assembly.cpp"), "--calls", "1"})["models"]
          .size(),
      4)
      << "no thread comes to an instruction";
}

TEST_F(Reach, InlineAssemblyUnderClang) {
  if (!can_build_with({"clang++-19"})) GTEST_SKIP() << "there is no clang";
  expect_twins("x86_assembly.cpp", kAssemblyTwins, {"--cxx", "clang++-19"});
}

TEST_F(Reach, OtherDialectsAndLinkersChangeNothing) {
  if (!can_build_with({"c++", "-fuse-ld=mold"})) GTEST_SKIP() << "there is no mold";
  for (const auto& [habit, verdict] :
       {std::pair("spin-lock", "holds"), std::pair("deadlock", "hang under sc")}) {
    setenv("HABIT", habit, 1);
    EXPECT_EQ(verdict_of(explored({own_subject("habits.cpp"), "--writes", "2", "--cxxflags",
                                   "-mtls-dialect=gnu2", "--ldflags", "-fuse-ld=mold"})),
              verdict);
  }
}
#endif

}  // namespace
}  // namespace bhat::test
