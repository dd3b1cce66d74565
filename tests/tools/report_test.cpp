#include <rapidcheck.h>

#include "command/reports/index.hpp"
#include "tools/results_fixture.hpp"

namespace bhat::test {
namespace {

class ReportCommand : public ResultsTest {
 protected:
  Json index() {
    const Finished report = bhat({"report", "out", "--json"});
    EXPECT_EQ(report.status, 0) << report.err;
    EXPECT_EQ(read_file(folder_ / "out/index.json"), report.out);
    return report.json();
  }

  Words concerns() {
    Words all;
    const Json attention = index()["attention"];
    for (const Json& one : attention)
      all.push_back(one["what"].get<std::string>() + ' ' + one["subject"].get<std::string>());
    return all;
  }
};

TEST_F(ReportCommand, AGoodNightNeedsNoAttentionWhateverCameBefore) {
  Json bad = night(1);
  violate(bad, "mutex");
  save("out", night(2));
  save("out", bad);
  EXPECT_THAT(concerns(), testing::IsEmpty());
  const Json cpu = index()["cpus"][0];
  EXPECT_EQ(cpu["nights"][0]["statuses"]["mutex"], "violated");
  EXPECT_EQ(cpu["nights"][1]["statuses"]["mutex"], "holds");
  EXPECT_EQ(cpu["trends"][0]["nights"], Json({0, 1}));
}

TEST_F(ReportCommand, LeadsWithTheGravest) {
  Json gone = night(1);
  gone["machine"]["cpu_model"] = "Older";
  save("out", gone);
  gone["started"] = night(2)["started"];
  save("out", gone);
  save("out", night(3));
  Json last = night(4);
  violate(last, "mutex");
  cell_of(last, "two-slot").update({{"status", "missed"}, {"kind", ""}});
  cell_of(last, "n-slot")["status"] = "inconclusive";
  cell_of(last, "sequence")["status"] = "not-run";
  cell_of(last, "seqlock")["placement"] = "same-cpu";
  scale(last["benchmarks"][0], {"solo_read_ns", "solo_write_ns"}, 1.3);
  save("out", last);
  folder_.write("out/cut.json", to_text(last).substr(0, 999));
  EXPECT_THAT(concerns(), testing::ElementsAre("violation mutex", "missed-fault two-slot",
                                               "slowdown four-slot", "missing seqlock", "inconclusive n-slot",
                                               "unfinished ", "silent ", "damaged "));
  const Json json = index();
  EXPECT_EQ(schema_errors(json, "index"), "");
  EXPECT_EQ(json["passed_over"][0]["file"], "out/cut.json");
  EXPECT_EQ(std::ranges::count(json["witnesses"], json["attention"][0]["witness"],
                               [](const Json& w) { return w["id"]; }),
            1);
}

TEST_F(ReportCommand, AQuickPassDoesNotHideAnotherCampaignsViolation) {
  Json overnight = night(1);
  overnight["name"] = "overnight";
  violate(overnight, "mutex");
  save("out", overnight);
  save("out", night(2));
  EXPECT_THAT(concerns(), testing::ElementsAre("violation mutex"));
  EXPECT_EQ(index()["cpus"][0]["subjects"][7]["status"], "violated");
}

TEST_F(ReportCommand, OneMachinesPassDoesNotHideAnothersViolation) {
  Json first = night(1);
  violate(first, "mutex");
  save("out", first);
  Json beside = night(1);
  beside["started"] = "2026-03-01T18:00:02Z";
  save("out", beside);
  EXPECT_THAT(concerns(), testing::ElementsAre("violation mutex"));
}

TEST_F(ReportCommand, ALoneMachineThatIsOverdueIsSilent) {
  for (const int day : {1, 2, 3}) save("out", night(day));
  EXPECT_THAT(concerns(), testing::ElementsAre("silent "));
}

TEST_F(ReportCommand, TakesLoneRunsAndBenchmarksOnceEach) {
  make_folder(folder_ / "out");
  for (const char* sample : {"run-v1.json", "bench-v1.json"}) {
    for (const std::string copy : {"a-", "b-"})
      copy_file(source_dir() / "tests/samples" / sample, folder_ / "out" / (copy + sample));
  }
  const Json json = index();
  EXPECT_EQ(schema_errors(json, "index"), "");
  EXPECT_EQ(json["witnesses"].size(), 1);
  EXPECT_EQ(json["witnesses"][0]["replay"], "bhat replay out/a-run-v1.json");
  EXPECT_EQ(json["cpus"][0]["subjects"][0]["status"], "caught");
  EXPECT_EQ(json["cpus"][0]["nights"].size(), 2);
  EXPECT_THAT(refusal({"report", "nowhere"}), HasSubstr("there is no folder nowhere"));
}

TEST_F(ReportCommand, AnyDamageToAResultIsPassedOverOrHarmless) {
  const Json whole = night();
  const Json leaves = whole.flatten();
  save("out", night(2));
  const fs::path file = save("out", whole);
  EXPECT_TRUE(rc::check([&] {
    Json::json_pointer at(
        std::next(leaves.begin(), *rc::gen::resize(100, rc::gen::inRange<long>(0, std::ssize(leaves))))
            .key());
    for (int up = *rc::gen::inRange(0, 5); up > 0 && !at.empty(); --up) at.pop_back();
    Json damaged = whole;
    damaged[at] =
        *rc::gen::elementOf(std::vector<Json>{nullptr, -1, 0, 1e300, "", "x", Json::array(), Json::object()});
    folder_.write(file, damaged.dump());
    const reports::Archive archive = reports::read_archive(folder_ / "out");
    std::size_t nights = 0;
    const Json json = reports::make_index(archive, reports::needing_attention(archive));
    for (const Json& cpu : json["cpus"]) nights += cpu["nights"].size();
    RC_ASSERT(nights + archive.passed_over.size() == 2U);
  }));
}

}  // namespace
}  // namespace bhat::test
