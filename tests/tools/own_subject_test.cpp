#include <bhat/files.hpp>

#include "tools/command_fixture.hpp"

namespace bhat::test {
namespace {

class OwnSubject : public CommandTest {
 protected:
  // A buffer under a lock, with `members` added.
  std::string subject(const std::string& members, const std::string& registration = "\"mine\"",
                      const std::string& top = "") {
    return folder_.write("my folder/my $buffer #1.cpp", fmt::format(R"({}
#include <bhat/subject.hpp>
#include <mutex>
template <class T> struct Mine {{
  explicit Mine(const T& initial) : data(initial) {{}}
  void write(const T& value) {{ std::lock_guard<std::mutex> hold(lock); data = value; }}
  T get() {{ std::lock_guard<std::mutex> hold(lock); return data; }}
  {}
  std::mutex lock;
  T data;
}};
BHAT_SUBJECT(Mine, {});
)",
                                                                    top, members, registration));
  }

  Finished briefly(Words arguments) {
    arguments.insert(arguments.begin(), {"run", "--json", "--time", "20ms", "--payload", "24"});
    Finished run = bhat(arguments);
    EXPECT_TRUE(run.status == 0 || run.status == 3) << run.out << run.err;
    return run;
  }

  // The subject's name, and whether it had to be compiled.
  std::string built(const Words& arguments) {
    const Finished run = briefly(arguments);
    return run.json()["subject"]["name"].get<std::string>() +
           (run.err.find("compiling") != std::string::npos ? " anew" : " cached");
  }

  const std::string read_ = "T read() { return get(); }";
};

TEST_F(OwnSubject, EveryShapeOfReadFitsInCxx17) {
  for (const char* read :
       {"T read() { return get(); }", "T read(int) { return get(); }", "void read(T& out) { out = get(); }",
        "bhat::Got read(int, T& out) { out = get(); return bhat::Got::value; }"}) {
    const Finished run = run_to_verdict({"run", subject(read), "--payload", "24", "--cxxflags",
                                         "-std=c++17 -Wall -Wextra -Wpedantic -Werror"});
    EXPECT_EQ(run.status, 0) << run.out << run.err;
  }
}

TEST_F(OwnSubject, TheCacheFollowsEverythingThatAffectsTheBuild) {
  const fs::path header = folder_.write("late dir/name.h", "#define NAME \"one\"\n");
  create_directory(folder_ / "early");
  Words command{subject(read_, "NAME", "#include <name.h>"), "-I", "early", "-Ilate dir"};
  EXPECT_EQ(built(command), "one anew");
  EXPECT_EQ(built(command), "one cached");

  const auto written = last_write_time(header);
  folder_.write("late dir/name.h", "#define NAME \"two\"\n");
  last_write_time(header, written);
  EXPECT_EQ(built(command), "two anew");

  folder_.write(
      "early/name.h",
      "#if __has_include(<extra.h>)\n#define NAME \"extra\"\n#else\n#define NAME \"shadow\"\n#endif\n");
  EXPECT_EQ(built(command), "shadow anew");
  folder_.write("early/extra.h", "");
  EXPECT_EQ(built(command), "extra anew");

  command.insert(command.end(), {"--cxxflags", "-O1 '-DUNUSED=\"a b\"'"});
  EXPECT_EQ(built(command), "extra anew");
  EXPECT_EQ(briefly(command).json()["subject"]["flags"],
            "-std=gnu++20 -O2 -Iearly -Ilate dir -O1 -DUNUSED=\"a b\"");
}

TEST_F(OwnSubject, LinksLibrariesAndFurtherSources) {
  const std::string file = subject(read_, "name()", "extern \"C\" const char* name();");
  EXPECT_THAT(refusal({"run", file, "--payload", "24"}),
              testing::AllOf(HasSubstr("undefined reference to `name'"), HasSubstr("with -l")));
  folder_.write("name.c", "const char* name(void) { return \"from-source\"; }");
  EXPECT_EQ(built({file, "--ldflags", "name.c"}), "from-source anew");

  for (const std::string name : {"first", "second"}) {
    folder_.write("my libs/name.c", "const char* name(void) { return \"" + name + "\"; }");
    ASSERT_EQ(Command({"sh", "-c", "cc -c -fPIC name.c && ar rc libname.a name.o"}, folder_ / "my libs")
                  .wait()
                  .status,
              0);
    EXPECT_EQ(built({file, "-L", "my libs", "-lname"}), name + " anew");
  }
}

TEST_F(OwnSubject, ACompilerIsAPathAndNoShellSeesIt) {
  permissions(folder_.write("my c++", "#!/bin/sh\nexec c++ -DNAME='\"wrapped\"' \"$@\"\n"),
              fs::perms::owner_all);
  EXPECT_EQ(built({subject(read_, "NAME"), "--cxx", "./my c++", "-DX=$(touch expanded)"}), "wrapped anew");
  EXPECT_FALSE(exists(folder_ / "expanded"));
  EXPECT_THAT(refusal({"run", subject(read_), "--cxx", "no-such-compiler"}),
              HasSubstr("there is no compiler"));
}

TEST_F(OwnSubject, WhatDoesNotBuildGetsAShortMessage) {
  const auto expect_advice = [&](const std::string& file, const std::string& advice) {
    const std::string message = refusal({"run", file, "--payload", "8,16"});
    EXPECT_THAT(message, HasSubstr(advice));
    EXPECT_LE(std::ranges::count(message, '\n'), 7) << message;
  };
  expect_advice(subject(""), "give the subject a public void read(T& out)");
  expect_advice(subject("bool read(T&) { return false; }"), "turn a bool result into bhat::Got");
  expect_advice(subject("void read(T) {}"), "give the subject a public void read(T& out)");
  expect_advice(subject("T read() { return get() }"), "my $buffer #1.cpp:8:");
  expect_advice(subject(read_, "\"mine\"", "#include <absent.h>"), "with -I");
  expect_advice(subject(read_ + "static_assert(sizeof(T) > 8);"), "bhat::Payloads<MIN, MAX, MULTIPLE>");
  expect_advice(folder_.write("empty.cpp", ""), "end the file with BHAT_SUBJECT");
  expect_advice(folder_.write("wide.cpp", std::string_view("\xFF\xFE/\0/\0", 6)),
                "wide.cpp is saved as UTF-16");
  expect_advice(folder_.write("wide.cpp", std::string_view("\0/\0/", 4)), "wide.cpp is saved as UTF-16");
}

TEST_F(OwnSubject, PayloadsKeepToItsLimits) {
  const std::string file = subject(read_ + "static_assert(sizeof(T) > 8 && sizeof(T) % 4 == 0);",
                                   "\"mine\", bhat::Payloads<9, 66, 4>{}");
  const Json result = run_to_verdict({"run", file}).json();
  Words sizes;
  for (const auto& [size, tally] : result["by_payload"].items()) sizes.push_back(size);
  EXPECT_THAT(sizes, testing::ElementsAre("12", "16", "40", "64"));
  EXPECT_THAT(refusal({"run", file, "--payload", "8"}), HasSubstr("does not take a payload of 8 bytes"));
}

TEST_F(OwnSubject, ABuiltinTakesAnyPayload) {
  EXPECT_TRUE(briefly({"four-slot"}).json()["by_payload"].contains("24"));
}

TEST_F(OwnSubject, AWeakerClaimPermitsOnlyItsOwnFault) {
  const auto claiming = [&](const std::string& type, const std::string& guarantee) {
    return Words{
        "run", "--payload", "16", "-DGUARANTEE=" + guarantee, "-DTYPE=" + type, folder_.write("weak.cpp", R"(
#include <bhat/impls/faulty/stale_cache.hpp>
#include <bhat/impls/faulty/two_copies.hpp>
#include <bhat/subject.hpp>
template <class T> struct Weak : bhat::impls::faulty::TYPE<T> {
  using bhat::impls::faulty::TYPE<T>::TYPE;
  static constexpr bhat::Guarantee guarantee = bhat::Guarantee::GUARANTEE;
};
BHAT_SUBJECT(Weak, "weak");)")};
  };
  const auto kind_of = [&](Words arguments) {
    arguments.insert(arguments.end(), {"--json", "--time", kAmple});
    return bhat(arguments).json()["kind"];
  };
  EXPECT_EQ(run_to_verdict(claiming("StaleCache", "monotonic")).status, 0);
  EXPECT_EQ(run_to_verdict(claiming("TwoCopies", "regular")).status, 0);
  EXPECT_EQ(kind_of(claiming("StaleCache", "regular")), "stale");
  EXPECT_EQ(kind_of(claiming("TwoCopies", "monotonic")), "inversion");
}

TEST_F(OwnSubject, AClaimForOneSizeIsNotHeldAgainstAnother) {
  const std::string file = subject(read_ + "static constexpr bool reader_never_waits = sizeof(T) == 8;");
  EXPECT_EQ(bhat({"run", file, "--payload", "8,64", "--time", "20ms", "--json"})
                .json()["progress"]["reader"]["claims_never_to_wait"],
            false);
}

TEST_F(OwnSubject, ABuildWithoutOptimisationIsPointedOut) {
  EXPECT_EQ(briefly({subject(read_), "--cxxflags", "-O0"}).json()["subject"]["optimised"], false);
  EXPECT_EQ(briefly({"mutex"}).json()["subject"]["optimised"], true);
}

TEST_F(OwnSubject, ItsNameStaysText) {
  const Json result = briefly({subject(read_, R"("../</script> \"x\"")"), "--out", "out"}).json();
  EXPECT_EQ(result["subject"]["name"], "../</script> \"x\"");
  EXPECT_EQ(files_in(folder_ / "out", ".json").size(), 1);
}

using Examples = CommandTest;

TEST_F(Examples, ConcurrencyKitHoldsThroughTheCTable) {
  if (!fs::exists("/usr/include/ck_sequence.h")) GTEST_SKIP() << "libck-dev is not installed";
  const fs::path example = source_dir() / "docs/examples/ck_sequence.c";
  EXPECT_EQ(run_to_verdict({"run", example}).status, 0);

  std::string unchecked = read_file(example);
  unchecked.replace(unchecked.find("!ck_sequence_read_retry"), 0, "1 || ");
  EXPECT_EQ(bhat({"run", folder_.write("unchecked.c", unchecked), "--time", kAmple}).status, 1);
}

TEST_F(Examples, UserspaceRcuHolds) {
  const Finished run = run_to_verdict({"run", source_dir() / "docs/examples/urcu.cpp", "-l", "urcu-memb"});
  if (run.err.find("urcu-memb.h: No such file") != std::string::npos)
    GTEST_SKIP() << "liburcu-dev is not installed";
  EXPECT_EQ(run.status, 0) << run.out << run.err;
}

TEST_F(Examples, XeniumLosesTheTailOfAnOddSize) {
  const fs::path header = "/usr/include/xenium/seqlock.hpp";
  if (!exists(header) || read_file(header).find("(sizeof(T) / sizeof(copy_t))") == std::string::npos) {
    GTEST_SKIP() << "libxenium-dev 0.0.2 is not installed";
  }
  const Json result =
      bhat({"run", source_dir() / "docs/examples/xenium_seqlock.cpp", "--json", "--time", kAmple}).json();
  EXPECT_EQ(result["verdict"], "violated");
  EXPECT_NE(result["failure"]["setting"]["payload"].get<int>() % 8, 0);
}

}  // namespace
}  // namespace bhat::test
