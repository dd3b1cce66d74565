#include "tools/results_fixture.hpp"

namespace bhat::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

class CompareCommand : public ResultsTest {
 protected:
  /// What changed from one to the other, and the exit status.
  std::pair<Words, int> changes(const Json& base, const Json& fresh) {
    const Finished compare = bhat({"compare", save("a", base), save("b", fresh), "--json"});
    last_ = compare.json();
    Words all;
    for (const Json& cpu : last_["cpus"]) {
      for (const Json& one : cpu["differences"])
        all.push_back(one["change"].get<std::string>() + ' ' + one["subject"].get<std::string>());
    }
    return {all, compare.status};
  }

  Json last_;
};

const Words kOwnFigures{"solo_write_ns", "solo_read_ns", "write_ns", "read_ns"};
const Words kMachineFigures{"reference_write_ns", "reference_read_ns", "reference_ns", "core_to_core_ns"};

TEST_F(CompareCommand, TwoLikeNightsShowNoRegression) {
  EXPECT_THAT(changes(night(), night()), testing::Pair(IsEmpty(), 0));
  EXPECT_EQ(last_["cpus"][0]["cells_compared"], 14);
  EXPECT_EQ(last_["cpus"][0]["benchmarks_compared"], 4);
}

TEST_F(CompareCommand, NamesEachKindOfRegressionAndWhatElseDiffered) {
  Json fresh = night();
  violate(fresh, "mutex");
  cell_of(fresh, "two-slot").update({{"status", "missed"}, {"kind", ""}});
  cell_of(fresh, "seqlock")["placement"] = "same-cpu";
  scale(fresh["benchmarks"][0], {"solo_read_ns"}, 1.3);
  fresh["machine"].update({{"microcode", "0x2"}, {"governor", "powersave"}, {"kernel", "Linux 7"}});
  fresh["subjects"][1]["compiler"] = "GCC 15";
  EXPECT_THAT(changes(night(), fresh),
              testing::Pair(ElementsAre("new-violation mutex", "fault-not-caught two-slot", "missing seqlock",
                                        "slower four-slot"),
                            1));
  EXPECT_EQ(schema_errors(last_, "compare"), "");
  EXPECT_EQ(last_["kind"], "torn");
  EXPECT_THAT(Words(last_["cpus"][0]["context"]), ElementsAre(HasSubstr("0x2"), HasSubstr("Linux 7"),
                                                              HasSubstr("powersave"), HasSubstr("GCC 15")));
  EXPECT_THAT(
      bhat({"compare", "a", "b"}).out,
      testing::AllOf(HasSubstr("4 regressions"), HasSubstr("a read alone is"), HasSubstr("bhat replay b/")));
  EXPECT_THAT(bhat({"compare", "a", "b", "--markdown"}).out,
              HasSubstr("**New violations**\n\n- mutex was violated"));
  EXPECT_THAT(changes(fresh, fresh),
              testing::Pair(ElementsAre("still-failing mutex", "still-failing two-slot"), 0));
}

TEST_F(CompareCommand, AnotherKindOfViolationIsNewButAnUnfinishedPassIsOnlyADoubt) {
  Json base = night();
  violate(base, "mutex");
  Json fresh = base;
  cell_of(fresh, "mutex")["kind"] = "crash";
  fresh["cells"].push_back(Json(cell_of(fresh, "seqlock")));
  fresh["cells"].back().update({{"id", "again"}, {"status", "not-run"}});
  EXPECT_THAT(changes(base, fresh),
              testing::Pair(ElementsAre("new-violation mutex", "no-verdict seqlock"), 1));
}

TEST_F(CompareCommand, AFigureThatIsGoneIsNoPass) {
  Json fresh = night();
  scale(fresh["benchmarks"][0], {"read_ns"}, 0);
  EXPECT_THAT(changes(night(), fresh), testing::Pair(ElementsAre("no-verdict four-slot"), 3));
}

TEST_F(CompareCommand, NeverComparesOneCpuWithAnother) {
  Json other = night();
  other["machine"]["cpu_id"] = "another";
  scale(other["benchmarks"][0], kOwnFigures, 3);
  EXPECT_THAT(changes(night(), other), testing::Pair(ElementsAre("not-compared ", "not-compared "), 3));
}

TEST_F(CompareCommand, ASlowerMachineIsTooNoisyToTellUnlessTheSubjectSlowedFarMore) {
  Json fresh = night();
  for (const Words& figures : {kOwnFigures, kMachineFigures}) scale(fresh["benchmarks"][0], figures, 1.5);
  EXPECT_THAT(changes(night(), fresh), testing::Pair(Words(4, "no-verdict four-slot"), 3));
  EXPECT_THAT(last_["cpus"][0]["differences"][0]["text"],
              HasSubstr("too noisy to tell: the machine was in another state"));
  scale(fresh["benchmarks"][0], kOwnFigures, 3);
  EXPECT_THAT(changes(night(), fresh), testing::Pair(Contains("slower four-slot"), 1));
}

TEST_F(CompareCommand, FartherCoresLeaveTheFiguresOfOneSideAloneToTell) {
  Json fresh = night();
  scale(fresh["benchmarks"][0], {"core_to_core_ns", "reference_ns", "write_ns", "read_ns"}, 3);
  EXPECT_THAT(changes(night(), fresh),
              testing::Pair(ElementsAre("too-noisy four-slot", "too-noisy four-slot"), 0));
}

TEST_F(CompareCommand, ASmallChangeOrTooFewRepetitionsAreNoRegression) {
  Json fresh = night();
  scale(fresh["benchmarks"][0], kOwnFigures, 1.1);
  scale(fresh["benchmarks"][1], kOwnFigures, 0.5);
  EXPECT_THAT(changes(night(), fresh), testing::Pair(Words(4, "faster triple-buffer"), 0));
  EXPECT_EQ(bhat({"compare", "a", "b", "--threshold", "5"}).status, 1);
  for (Json& values : fresh["benchmarks"][0]["repetitions"]) values = {1e6, 1e6, 1e6};
  EXPECT_EQ(changes(night(), fresh).second, 3);
}

TEST_F(CompareCommand, AFolderCountsByItsLatestNightWithAllItsShards) {
  save("base", night());
  Json old = night(2);
  violate(old, "mutex");
  save("new", old);
  Json first = night(3);
  Json second = first;
  first["shard"] = {{"index", 1}, {"count", 2}};
  second["shard"] = {{"index", 2}, {"count", 2}};
  first["cells"].erase(first["cells"].begin() + 7, first["cells"].end());
  second["cells"].erase(second["cells"].begin(), second["cells"].begin() + 7);
  save("new", first);
  EXPECT_THAT(bhat({"compare", "base", "new"}).out,
              testing::AllOf(HasSubstr("is missing"), HasSubstr("no result from 2")));
  save("new", second);
  EXPECT_EQ(bhat({"compare", "base", "new"}).status, 0);
  folder_.write("new/cut.json", "{\"format\":");
  EXPECT_EQ(bhat({"compare", "base", "new"}).status, 3) << "it may have been the latest";
}

TEST_F(CompareCommand, ASampleOfEachVersionOpensAndOtherFilesAreRefused) {
  for (const std::string format : {"campaign", "bench", "run"}) {
    const fs::path sample = source_dir() / "tests/samples" / (format + "-v1.json");
    EXPECT_EQ(schema_errors(Json::parse(read_file(sample)), format), "");
    EXPECT_EQ(bhat({"compare", sample, sample}).status, 0) << format;
  }
  Json later = night();
  later["version"] = 2;
  const fs::path good = save("a", night());
  EXPECT_THAT(refusal({"compare", good, save("b", later)}),
              HasSubstr("its version is 2, and this bhat reads 1"));
  EXPECT_THAT(refusal({"compare", good, "nowhere"}), HasSubstr("there is no file or folder nowhere"));
  EXPECT_THAT(refusal({"compare", good, folder_.write("x.json", "[1,\n2")}),
              HasSubstr("x.json: parse error at line 2"));
  EXPECT_THAT(refusal({"compare", good, folder_.write("y.json", std::string(100'000, '['))}),
              HasSubstr("nested"));
}

TEST_F(CompareCommand, TheFirstReleasesBaselineOpensWhole) {
  const fs::path old = folder_ / "old";
  fs::copy(source_dir() / "tests/samples/baseline-v1", old);
  const Finished same = bhat({"compare", old, old, "--json"});
  EXPECT_EQ(same.json()["cpus"][0]["cells_compared"], 44);
  EXPECT_EQ(same.json()["cpus"][0]["benchmarks_compared"], 14);
  EXPECT_EQ(bhat({"report", old}).status, 0);
  EXPECT_EQ(bhat({"replay", old / "four-slot-acqrel-torn-13.json"}).status, 1);
  EXPECT_EQ(bhat({"check", old / "two-copies-inversion-6.bhist", "--json"}).json()["kind"], "inversion");
}

TEST_F(CompareCommand, SaysWhenTheSameCpusShareOtherCaches) {
  const Json base = Json::parse(read_file(source_dir() / "tests/samples/baseline-v1/campaign.json"));
  Json fresh = base;
  fresh["machine"]["topology"]["cpus"][1]["l3"] = 0;
  changes(base, fresh);
  EXPECT_THAT(Words(last_["cpus"][0]["context"]), ElementsAre("caches: 2 L2 and 2 L3 → 2 L2 and 1 L3"));
}

TEST_F(CompareCommand, TheCommittedBaselinesValidate) {
  const std::vector<fs::path> files = files_in(source_dir() / "results/baselines", ".json");
  ASSERT_FALSE(files.empty());
  for (const fs::path& file : files) {
    const Json json = Json::parse(read_file(file));
    EXPECT_EQ(schema_errors(json, json["format"].get<std::string>().substr(5)), "") << file;
  }
}

}  // namespace
}  // namespace bhat::test
