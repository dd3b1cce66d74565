// `bhat new`, `bhat test`, and flags from a project's compile_commands.json.
#include <bhat/compile.hpp>
#include <bhat/files.hpp>

#include <csignal>

#include "command/subcommands/compile_commands.hpp"
#include "tools/command_fixture.hpp"

namespace bhat::test {
namespace {

class BothEngines : public CommandTest {
 protected:
  // Longer while a busy machine leaves it inconclusive.
  Json tested(Words arguments) {
    arguments.insert(arguments.begin(), "test");
    Json result = run_to_verdict(arguments).json();
    EXPECT_EQ(schema_errors(result, "test"), "");
    return result;
  }
};

TEST_F(BothEngines, EachNewSubjectHoldsAndNoFileIsOverwritten) {
  for (const std::string kind : {"acm", "queue", "object"}) {
    const std::string file = "my " + kind + ".cpp";
    EXPECT_THAT(bhat({"new", kind, file}).out, HasSubstr("bhat test '" + file + "'"));
    const Json result = kind == "object" ? tested({file, "--require-both"})
                                         : tested({file, "--require-both", "--payload", "16"});
    EXPECT_EQ(std::tie(result["verdict"], result["subject"]["name"]), std::tuple("holds", "my_" + kind))
        << result.value("reason", "");
  }
  folder_.write("own.cpp", "// mine");
  EXPECT_THAT(refusal({"new", "acm", "own.cpp"}), HasSubstr("is there already"));
  EXPECT_EQ(read_file(folder_ / "own.cpp"), "// mine");
  EXPECT_THAT(refusal({"new", "ring", "a.cpp"}), HasSubstr("queue, for a ring"));
  EXPECT_THAT(refusal({"new", "acm", "a.txt"}), HasSubstr("must end in .cpp"));
}

TEST_F(BothEngines, WhatCannotBeExploredHoldsOnThisCpuOnlyUnlessBothAreRequired) {
  const std::string library = fs::path(BHAT_COMMAND).parent_path() / "kit/subjects/triple_buffer.so";
  const Json result = tested({library, "--junit", "junit.xml"});
  EXPECT_EQ(result["verdict"], "holds");
  EXPECT_THAT(result["why_not_explored"], HasSubstr("exploration needs the source"));
  EXPECT_THAT(read_file(folder_ / "junit.xml"),
              testing::AllOf(HasSubstr(R"(tests="1" failures="0" errors="0")"), HasSubstr("not judged")));
  EXPECT_EQ(bhat({"test", library, "--time", "300ms", "--require-both"}).status, 3);
}

TEST_F(BothEngines, AFaultThatOnlyHardwareFindsConvictsToo) {
  const Finished finished =
      bhat({"test", fs::path(BHAT_COMMAND).parent_path() / "kit/subjects/stale_cache.so", "--time", kAmple,
            "--junit", "junit.xml"});
  EXPECT_EQ(finished.status, 1);
  EXPECT_THAT(finished.out, testing::AllOf(HasSubstr("violated (stale)"), HasSubstr("bhat replay")));
  EXPECT_THAT(read_file(folder_ / "junit.xml"), HasSubstr(R"(<failure type="stale")"));
  EXPECT_EQ(Command({"xmllint", "--noout", folder_ / "junit.xml"}).wait().status, 0);
}

TEST_F(BothEngines, SubjectsOfOneNameAreToldApartByTheirFiles) {
  for (const char* copy : {"a.so", "b.so"})
    copy_file(fs::path(BHAT_COMMAND).parent_path() / "kit/subjects/stale_cache.so", folder_ / copy);
  EXPECT_THAT(
      bhat({"test", "a.so", "b.so", "--time", kAmple}).out,
      testing::AllOf(HasSubstr("stale-cache (a.so): violated"), HasSubstr("stale-cache (b.so): violated")));
}

TEST_F(BothEngines, APassOnHardwareEndsWithWhatOnlyExplorationShows) {
  Finished run;
  for (const char* time : {"1s", "8s", "60s"}) {
    if ((run = bhat({"run", "mutex", "--time", time})).status != 3) break;
  }
  EXPECT_THAT(run.out, testing::EndsWith("`bhat test` runs both.\n"));
}

TEST_F(BothEngines, EachSpellingOfAFlagIsTakenOrNamedAsLeftOut) {
  folder_.write("outer.rsp", "@inner.rsp");
  folder_.write("inner.rsp", "-DINNER");
  const ProjectFlags project = flags_in(split_words("env A=1 ccache gcc-12 @outer.rsp -Xclang -include-pch "
                                                    "-Xclang /p.pch -Xclang -include -Xclang /p.h "
                                                    "--include=/c.h --include-directory /i --define-macro=L "
                                                    "-Xpreprocessor -DP -Wp,-U,Q,-DR --std=c++20 "
                                                    "-target t -x c++ -undef -fpack-struct=4 -g3 -MD -c a.c"),
                                        folder_.path());
  EXPECT_EQ(project.flags,
            split_words("-DINNER -include /p.h -include /c.h -I /i -DL -DP -UQ -DR -std=c++20 --target=t"));
  EXPECT_THAT(project.left_out, testing::ElementsAre("-undef", "-fpack-struct=4"));
  EXPECT_EQ(cxx_compiler_beside(project.compiler), "g++-12");
  EXPECT_EQ(cxx_compiler_beside("/opt/gcc/bin/cc"), "/opt/gcc/bin/c++");
  EXPECT_EQ(cxx_compiler_beside("clang++-19"), "clang++-19");

  folder_.write("loop.rsp", "@loop.rsp");
  EXPECT_THAT(error_of([&] {
                flags_in({"cc", "@loop.rsp"}, folder_.path());
              }),
              HasSubstr("nested more than"));
  EXPECT_THAT(error_of([&] {
                flags_in({"cc", "@gone.rsp"}, folder_.path());
              }),
              HasSubstr("gone.rsp is not there"));
}

TEST_F(BothEngines, ThePayloadIsExploredTooAndAPassNamesIt) {
  const Json result = tested({"triple-buffer", "--payload", "40", "--require-both"});
  EXPECT_EQ(result["explore"]["payloads"], Json::array({40}));
  EXPECT_THAT(result["not_covered"][0], HasSubstr("other sizes than 40 bytes"));
}

TEST_F(BothEngines, ADeadlockShowsWhoTookEachLock) {
  folder_.write("locks.cpp", R"(#include <bhat/subject.hpp>
#include <mutex>
template <class T> struct S {
  explicit S(const T& initial) : value(initial) {}
  void write(const T& in) { std::lock_guard first(a), second(b); value = in; }
  void read(T& out) { std::lock_guard first(b), second(a); out = value; }
  std::mutex a, b;
  T value;
};
BHAT_SUBJECT(S, "s");)");
  EXPECT_THAT(bhat({"test", "locks.cpp", "--payload", "8", "--time", kAmple, "--hang-timeout", "200ms"}).out,
              HasSubstr("lock b: it is taken"));
}

#ifdef __x86_64__
TEST_F(BothEngines, CodeForX86AloneCanPassAsThat) {
  folder_.write("seqlock.cpp", R"(#include <bhat/subject.hpp>
#include <atomic>
template <class T> struct S {
  explicit S(const T& initial) : value(initial) {}
  static void fence() { std::atomic_signal_fence(std::memory_order_seq_cst); }
  void step() { fence(); count.store(count + 1, std::memory_order_relaxed); fence(); }
  void write(const T& in) { step(); value = in; step(); }
  void read(T& out) { for (long at = 1; at % 2 != 0 || at != count; fence()) { at = count; out = value; } }
  std::atomic<long> count{0};
  T value;
};
BHAT_SUBJECT(S, "s");)");
  const Finished for_all = bhat({"test", "seqlock.cpp", "--payload", "16", "--memory", "tso,pso"});
  EXPECT_THAT(for_all.out, testing::AllOf(HasSubstr("violated"), HasSubstr("give --memory tso")));
  const Finished for_x86 =
      run_to_verdict({"test", "seqlock.cpp", "--payload", "16", "--memory", "tso", "--require-both"});
  EXPECT_EQ(for_x86.status, 0) << for_x86.out;
  EXPECT_THAT(for_x86.json()["not_covered"].dump(), HasSubstr("weaker memory (pso, c++), and so data races"));
}
#endif

TEST_F(BothEngines, SubjectsThatAnInterruptLeavesOutAreErrors) {
  const std::string library = fs::path(BHAT_COMMAND).parent_path() / "kit/subjects/mutex.so";
  // It saves a result as it ends the first subject, and by then it catches interrupts.
  Command command({BHAT_COMMAND, "test", fs::path(library).replace_filename("stale_cache.so"), library,
                   library, "--time", "10m", "--out", "out", "--junit", "junit.xml"},
                  folder_.path());
  ASSERT_TRUE(eventually([&] { return exists(folder_ / "out") && !is_empty(folder_ / "out"); }));
  kill(command.pid(), SIGINT);
  EXPECT_EQ(command.wait().status, 1);
  EXPECT_THAT(read_file(folder_ / "junit.xml"), HasSubstr(R"(tests="3" failures="1" errors="2")"));
}

TEST_F(BothEngines, AClosedStandardInputChangesNothing) {
  const Finished finished =
      Command({"sh", "-c", "\"$0\" explore four-slot-acqrel <&-", BHAT_COMMAND}, folder_.path()).wait();
  EXPECT_EQ(finished.status, 1) << finished.err;
}

TEST_F(BothEngines, AFileWithTwoSubjectsIsRefused) {
  folder_.write("two.c",
                "#include <bhat/c_subject.h>\nconst struct bhat_c_subject bhat_c_table;\n"
                "const struct bhat_c_queue bhat_c_queue_table;\n");
  EXPECT_THAT(refusal({"run", "two.c"}), HasSubstr("more than one subject"));
}

#ifdef __x86_64__
TEST_F(BothEngines, TheFirstUseOfAThreadLocalDamagesNoValue) {
  folder_.write("scratch.cpp", R"(#include <bhat/subject.hpp>
#include <mutex>
template <class T> struct S {
  explicit S(const T& initial) : value(initial) {}
  void write(const T& in) { scratch = in; std::lock_guard hold(lock); value = scratch; }
  void read(T& out) { { std::lock_guard hold(lock); scratch = value; } out = scratch; }
  static inline thread_local T scratch;
  std::mutex lock;
  T value;
};
BHAT_SUBJECT(S, "s");)");
  const Finished finished = bhat(
      {"run", "scratch.cpp", "--cxxflags=-mtls-dialect=gnu2", "--payload", "16,64,4099", "--time", "500ms"});
  EXPECT_THAT(finished.status, testing::AnyOf(0, 3)) << finished.out << finished.err;
}
#endif

TEST_F(BothEngines, AProjectsFlagsAreTakenButForThoseThatWouldGetInTheWay) {
  const fs::path source = folder_.write("a.cpp", "");
  create_directory(folder_ / "out");
  folder_.write("out/more.rsp", "-Wp,-DMORE -Wall -include config.h");
  const Json entries{
      {{"directory", folder_ / "out"}, {"file", "../b.cpp"}, {"arguments", {"cc", "-DOTHER"}}},
      {{"directory", folder_ / "out"},
       {"file", "../a.cpp"},
       {"command",
        R"(ccache clang++ -I../inc -isystem /opt/x -D A=1 -DB=\"c\" -std=c++14 -O0 -march=native -flto )"
        "-fsanitize=thread -Werror -MF -Dnot -Xclang -fno-x @more.rsp -o a.o -c ../a.cpp"}}};
  folder_.write("out/compile_commands.json", "\xEF\xBB\xBF" + entries.dump());
  const ProjectFlags project = project_flags(folder_ / "out", source);
  EXPECT_EQ(project.compiler, "clang++");
  EXPECT_THAT(project.flags,
              testing::ElementsAre("-I", folder_ / "inc", "-isystem", "/opt/x", "-DA=1", "-DB=\"c\"",
                                   "-march=native", "-DMORE", "-include", "config.h"));
  EXPECT_THAT(project.left_out,
              testing::ElementsAre("-std=c++14", "-O0", "-flto", "-fsanitize=thread", "-Xclang -fno-x"));
  EXPECT_THAT(refusal({"test", folder_.write("c.cpp", ""), "-p", "out"}), HasSubstr("has no entry for"));
  Json twice = entries;
  twice[0]["file"] = "../a.cpp";
  EXPECT_THAT(
      refusal({"test", "a.cpp", "-p", folder_.write("twice.json", twice.dump()), "--junit", "junit.xml"}),
      HasSubstr("in two ways"));
  EXPECT_THAT(read_file(folder_ / "junit.xml"),
              testing::AllOf(HasSubstr(R"(errors="1")"), HasSubstr("in two ways")));
  EXPECT_THAT(refusal({"run", "c.cpp", "-p", folder_.write("bad.json", "[{")}),
              HasSubstr("bad.json: it is no list"));
}

}  // namespace
}  // namespace bhat::test
