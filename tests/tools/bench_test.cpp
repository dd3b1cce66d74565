#include <bhat/files.hpp>
#include <bhat/internal/samples.hpp>
#include <bhat/internal/subject_timer.hpp>

#include <numeric>

#include "tools/command_fixture.hpp"

namespace bhat::test {
namespace {

using BenchCommand = CommandTest;

TEST(Percentiles, AreByNearestRank) {
  std::vector<double> values(1000);
  std::iota(values.rbegin(), values.rend(), 1);
  EXPECT_THAT(percentiles(values), testing::ElementsAre(1, 100, 250, 500, 750, 900, 990, 999, 1000));
  EXPECT_THAT(percentiles({7}), testing::Each(7));
  EXPECT_THAT(percentiles({}), testing::IsEmpty());
}

TEST_F(BenchCommand, MeasuresEachCaseAndKeepsGoogleBenchmarksJson) {
  const Finished run = bhat({"bench", "seqlock", "one-slot", "--payload", "16,128", "--repetitions", "5",
                             "--time", "1s", "--json", "--google-json", "google.json", "--out", "out"});
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(schema_errors(run.json(), "bench"), "");
  EXPECT_EQ(read_file(files_in(folder_ / "out", ".json").at(0)), run.out);
  const Json benchmarks = run.json()["benchmarks"];
  EXPECT_EQ(benchmarks.size() % 4, 0) << "two subjects and two payloads in each placement";
  for (const Json& benchmark : benchmarks) {
    EXPECT_GT(benchmark["writes_per_second"], 0);
    EXPECT_GT(benchmark["reads_per_second"], 0);
    EXPECT_EQ(benchmark["repetitions"]["reference_ns"].size(), 5);
    const std::vector<double> reads = benchmark["latency"]["read_ns"];
    EXPECT_TRUE(reads.size() == kPercentiles.size() && std::ranges::is_sorted(reads));
  }
  const Json google = Json::parse(read_file(folder_ / "google.json"))["benchmarks"];
  EXPECT_EQ(std::ranges::count(google, "iteration", [](const Json& one) { return one["run_type"]; }),
            5 * benchmarks.size());
}

TEST_F(BenchCommand, TimesWhatTheSubjectTakes) {
  setenv("MISBEHAVE", "dawdle", 1);  // Each write sleeps for 3 ms.
  const Json benchmark = bhat({"bench", test_subject("misbehaving"), "--payload", "64", "--repetitions", "1",
                               "--time", "10ms", "--json"})
                             .json()["benchmarks"][0];
  unsetenv("MISBEHAVE");
  EXPECT_GE(benchmark["repetitions"]["solo_write_ns"][0], 2.9e6);
  EXPECT_GE(benchmark["latency"]["write_ns"][0], 2.9e6);
  EXPECT_LE(benchmark["writes_per_second"], 345);
}

TEST_F(BenchCommand, BusyAnswersAreNoThroughput) {
  setenv("MISBEHAVE", "be-busy", 1);
  const Json benchmark =
      bhat({"bench", test_subject("misbehaving"), "--time", "100ms", "--repetitions", "2", "--json"})
          .json()["benchmarks"][0];
  unsetenv("MISBEHAVE");
  EXPECT_EQ(benchmark["reads_per_second"], 0);
  EXPECT_EQ(benchmark["latency"]["read_ns"].size(), 0);
}

TEST_F(BenchCommand, ASubjectThatCrashesIsNamedAndTheOthersAreMeasured) {
  setenv("MISBEHAVE", "crash-in-constructor", 1);
  const Finished run = bhat(
      {"bench", test_subject("misbehaving"), "mutex", "--time", "200ms", "--repetitions", "2", "--json"});
  unsetenv("MISBEHAVE");
  EXPECT_EQ(run.status, 1);
  EXPECT_EQ(schema_errors(run.json(), "bench"), "");
  EXPECT_EQ(run.json()["casualties"][0]["subject"], "misbehaving");
  EXPECT_EQ(bhat({"report", "--json"}).json()["attention"][0]["what"], "violation");
  EXPECT_EQ(run.json()["benchmarks"][0]["subject"], "mutex");
}

}  // namespace
}  // namespace bhat::test
