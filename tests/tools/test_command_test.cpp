// `bhat new`, `bhat test`, and flags from a project's compile_commands.json.
#include <bhat/files.hpp>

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
  EXPECT_THAT(refusal({"new", "ring", "a.cpp"}), HasSubstr("acm, queue, object"));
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

TEST_F(BothEngines, APassOnHardwareEndsWithWhatOnlyExplorationShows) {
  Finished run;
  for (const char* time : {"1s", "8s", "60s"}) {
    if ((run = bhat({"run", "mutex", "--time", time})).status != 3) break;
  }
  EXPECT_THAT(run.out, testing::EndsWith("`bhat test` runs both.\n"));
}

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
                                   "-march=native", "-Wp,-DMORE", "-include", "config.h"));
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
