#include <bhat/files.hpp>

#include "catalog/builtins.hpp"
#include "tools/command_fixture.hpp"

namespace bhat::test {
namespace {

std::vector<std::string> builtin_names(bool faulty) {
  std::vector<std::string> names;
  for (const Builtin& builtin : builtins()) {
    if (builtin.fault.has_value() == faulty) names.emplace_back(builtin.name);
  }
  return names;
}

class SoundBuiltin : public CommandTest, public testing::WithParamInterface<std::string> {};
class FaultyBuiltin : public SoundBuiltin {};

TEST_P(SoundBuiltin, Holds) {
  const Finished run = run_to_verdict({"run", GetParam()});
  ASSERT_EQ(run.status, 0) << run.out << run.err;
  EXPECT_EQ(run.json()["verdict"], "holds");
  EXPECT_EQ(run.json()["subject"]["name"], GetParam());
}

TEST_P(FaultyBuiltin, IsCaughtAndItsHistoryFailsInTheSameWay) {
  if (!has_two_cpus()) GTEST_SKIP() << "needs two CPUs";
  const Finished run = bhat({"run", GetParam(), "--time", kAmple, "--json", "--out", "."});
  ASSERT_EQ(run.status, 1) << run.out << run.err;
  const Json result = run.json();
  EXPECT_EQ(schema_errors(result, "run"), "");
  if (result["subject"].contains("threads")) {
    EXPECT_THAT(result["kind"], testing::AnyOf("not-linearizable", "hang"))
        << "a cycle in a forest is a hang";
    return;
  }
  // Slots that clash can give a value that is whole but out of order, before they give a torn one.
  if (const Kind fault = find_builtin(GetParam())->fault.value();
      fault != Kind::torn && !result["subject"].contains("contract"))
    EXPECT_EQ(result["kind"], name(fault));

  const Finished check = bhat({"check", result["failure"]["history"], "--json"});
  EXPECT_EQ(check.status, 1);
  EXPECT_EQ(check.json()["witness"]["operations"], result["witness"]["operations"]);
  if (!result["subject"].contains("contract")) EXPECT_EQ(check.json()["witness"], result["witness"]);

  EXPECT_EQ(bhat({"check", "-", "--json"}, as_history(result["witness"])).json()["kind"], result["kind"]);
}

INSTANTIATE_TEST_SUITE_P(All, SoundBuiltin, testing::ValuesIn(builtin_names(false)));
INSTANTIATE_TEST_SUITE_P(All, FaultyBuiltin, testing::ValuesIn(builtin_names(true)));

using RunCommand = CommandTest;

TEST_F(RunCommand, WritesTheResultThatItPrints) {
  const Finished run =
      run_to_verdict({"run", "seqlock", "--readers", "2", "--payload", "13,64", "--seed", "5"});
  const Json result = run.json();
  EXPECT_EQ(schema_errors(result, "run"), "");
  EXPECT_EQ(read_file(files_in(folder_ / "results/runs", ".json").back()), run.out);
  EXPECT_EQ(result["seed"], 5);
  EXPECT_EQ(result["by_readers"].size(), 1);
  EXPECT_EQ(result["by_readers"]["2"]["operations"], result["operations"]);
  EXPECT_EQ(result["by_payload"].size(), 2);
  std::uint64_t reads = 0;
  for (const std::uint64_t count : result["coverage"]) reads += count;
  EXPECT_EQ(reads, result["operations"]["reads"]);

  Json broken = result;
  broken["machine"].erase("microcode");
  EXPECT_THAT(schema_errors(broken, "run"), HasSubstr("microcode"));
}

TEST_F(RunCommand, AResultOfEachVersionStillValidatesAndReplays) {
  const fs::path sample = source_dir() / "tests/samples/run-v1.json";
  EXPECT_EQ(schema_errors(Json::parse(read_file(sample)), "run"), "");
  const std::string cpu = std::to_string(Topology::discover().cpus()[0].id);
  EXPECT_EQ(bhat({"replay", sample, "--cpus", cpu, "--json"}).json()["kind"], "stale");
}

TEST_F(RunCommand, WithoutOverlapEvenAFaultyOneIsInconclusive) {
  const Finished run = bhat({"run", "one-slot", "--stress", "sequential", "--time", "200ms"});
  EXPECT_EQ(run.status, 3);
  EXPECT_THAT(run.out, HasSubstr("reads overlapped 0 different writes"));
}

TEST_F(RunCommand, TheLogicalClockPassesTheSoundAndCatchesTheStale) {
  const Finished sound = run_to_verdict({"run", "seqlock", "--logical-clock"});
  EXPECT_EQ(sound.status, 0);
  EXPECT_EQ(sound.json()["clock"]["logical_rounds"], sound.json()["rounds"]);
  EXPECT_EQ(bhat({"run", "stale-cache", "--logical-clock", "--time", kAmple, "--json"}).json()["kind"],
            "stale");
}

TEST_F(RunCommand, KeptHistoriesHold) {
  const Json result = bhat({"run", "triple-buffer", "--keep-histories", "--time", "200ms", "--json"}).json();
  Words check{"check"};
  for (const fs::path& file : files_in(folder_.path(), ".bhist")) check.push_back(file);
  EXPECT_LE(check.size() - 1, result["rounds"]) << "a round with no operation leaves no file";
  EXPECT_EQ(bhat(check).status, 0);
}

TEST_F(RunCommand, KeptHistoriesStayUnderTheirCap) {
  const Finished run =
      bhat({"run", "triple-buffer", "--keep-histories", "--max-histories", "2K", "--time", "2s"});
  EXPECT_THAT(run.err, HasSubstr("would pass --max-histories"));
  std::uint64_t bytes = 0;
  for (const fs::path& file : files_in(folder_.path(), ".bhist")) bytes += file_size(file);
  EXPECT_THAT(bytes, testing::AllOf(testing::Gt(0), testing::Le(2048)));
}

TEST_F(RunCommand, SeveralSubjectsGiveOneObjectWithTheGravestVerdict) {
  const Finished run = bhat({"run", "stale-cache", "one-slot", "--time", kAmple, "--json"});
  EXPECT_EQ(run.status, 1);
  EXPECT_EQ(schema_errors(run.json(), "several"), "");
  EXPECT_EQ(run.json()["kind"], "stale");
  EXPECT_EQ(run.json()["results"].size(), 2);
}

TEST_F(RunCommand, ColourAndProgressAreOnlyForATerminal) {
  const auto on_terminal = [&](const std::string& variables) {
    const std::string line = "env TERM=xterm " + variables + " '" BHAT_COMMAND "' run mutex --time 100ms";
    return Command({"script", "--quiet", "--command", line, "/dev/null"}, folder_.path()).wait().out;
  };
  EXPECT_THAT(on_terminal("NO_COLOR="), testing::AllOf(HasSubstr("\x1b[1;3"), HasSubstr(" of 0.1 s")));
  EXPECT_THAT(on_terminal("NO_COLOR=1"), Not(HasSubstr("\x1b[1;3")));
  const Finished piped = bhat({"run", "mutex", "--time", "100ms"});
  EXPECT_THAT(piped.out + piped.err, Not(HasSubstr("\x1b")));
}

TEST_F(RunCommand, BadUsageIsRefusedWithItsCause) {
  EXPECT_THAT(refusal({"run", "five-slot"}), HasSubstr("five-slot"));
  EXPECT_THAT(refusal({"run", "mutex", "--time", "soon"}), HasSubstr("--time: \"soon\" is not a time"));
  EXPECT_THAT(refusal({"run", "mutex", "--cpus", "0,60000"}), HasSubstr("is not among those"));
  EXPECT_THAT(refusal({"run", "mutex", "--payload", "4"}), HasSubstr("from 8 to 16777216"));
  EXPECT_THAT(refusal({"run", "mutex", "--stress", "stals"}),
              HasSubstr("did you mean \"stalls\"? There are: none"));
  EXPECT_THAT(refusal({"run", "mutex", "--out", folder_.write("file", "")}),
              HasSubstr("cannot make the folder"));
  EXPECT_THAT(refusal({"run", "mutex", "four-slot", "--readers", "2"}),
              HasSubstr("four-slot takes at most 1 reader"));
  EXPECT_THAT(refusal({"frobnicate"}), HasSubstr("frobnicate"));
  EXPECT_FALSE(exists(folder_ / "results"));
}

TEST_F(RunCommand, ListAndProbeDescribeWhatIsThere) {
  const Json list = bhat({"list", "--json"}).json();
  EXPECT_EQ(schema_errors(list, "list"), "");
  EXPECT_EQ(list["subjects"].size(), files_in(source_dir() / "tools/catalog/subjects", ".cpp").size());
  EXPECT_EQ(schema_errors(bhat({"probe", "--json"}).json(), "probe"), "");
  EXPECT_THAT(bhat({"probe"}).out,
              testing::AllOf(HasSubstr(Topology::discover().summary()), HasSubstr("same-cpu")));
}

}  // namespace
}  // namespace bhat::test
