// Planning and conducting, on machines and with engines that are made up.
#include <bhat/files.hpp>
#include <bhat/internal/campaign/forecast.hpp>
#include <bhat/internal/campaign/run_cells.hpp>

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <csignal>
#include <thread>

#include "harness/made_up_machines.hpp"

namespace bhat::test {
namespace {

using campaign::Cell;
using campaign::Plan;
using campaign::Record;
using campaign::Status;
using campaign::Wave;
using testing::ElementsAre;
using testing::HasSubstr;

// Two threads a core, four cores a cache, and past twenty cores another kind.
std::vector<Cpu> made_up_cpus(int cores) {
  std::vector<Cpu> cpus;
  cpus.reserve(2 * cores);
  for (int id = 0; id < 2 * cores; ++id)
    cpus.push_back({.id = id, .core = id / 2, .l2 = id / 2, .l3 = id / 8, .kind = id >= 40 ? 1 : 0});
  return cpus;
}

Plan plan_of(const std::string& toml, const std::vector<Cpu>& cpus) {
  constexpr std::array<std::string_view, 4> kNames{"a", "b", "c", "d"};
  const campaign::Config config = campaign::parse_config(toml, "night.toml", kNames);
  std::vector<campaign::Subject> subjects;
  for (const campaign::Entry& entry : config.entries)
    subjects.push_back({entry, entry.subject, {}, {.traits = {.max_readers = entry.subject == "b" ? 3 : 1}}});
  return {config, subjects, cpus, choose_placements(cpus)};
}

Plan plan_of(const std::string& toml, int cores) { return plan_of(toml, made_up_cpus(cores)); }

const std::string kNight = R"(time = "1h"
defaults = {placements = "each"}
subject = [{name = "a", bench = true}, {name = "b", explore = true}, {name = "c", explore = true}, {name = "d", expect = "torn"}])";

std::multiset<std::string> ids_of(const Record& record) {
  std::multiset<std::string> ids;
  for (const Cell& cell : record.cells) ids.insert(cell.id);
  return ids;
}

TEST(CampaignPlan, ShardsHaveEachCellOnce) {
  EXPECT_TRUE(rc::check([] {
    const Plan plan = plan_of(kNight, *rc::gen::inRange(1, 17));
    const int count = *rc::gen::inRange(1, 8);
    std::multiset<std::string> ids;
    for (int index = 1; index <= count; ++index) ids.merge(ids_of(plan.start({index, count})));
    RC_ASSERT(ids == ids_of(plan.start({})));
    RC_ASSERT(std::ranges::adjacent_find(ids) == ids.end());
  }));
  EXPECT_THAT(error_of([] {
                std::ignore = plan_of(kNight, 2).start({1, 5000});
              }),
              HasSubstr("too few for 5000 shards"));
}

TEST(CampaignPlan, EachShardOfALongNightHasEverySubject) {
  const Plan plan = plan_of(R"(time = "8h"
subject = [{name = "a", explore = true}, {name = "d", expect = "torn"}])",
                            2);
  for (int count = 2; count <= 8; ++count) {
    for (int index = 1; index <= count; ++index) {
      std::set<std::string> subjects;
      for (const Cell& cell : plan.start({index, count}).cells) subjects.insert(cell.subject);
      EXPECT_THAT(subjects, ElementsAre("a", "d")) << index << " of " << count;
    }
  }
}

TEST(CampaignPlan, CellsOfAWaveShareNoCoreAndAreWhereTheySay) {
  EXPECT_TRUE(rc::check([] {
    const int cores = *rc::gen::inRange(1, 25);
    const std::vector<Cpu> cpus = made_up_cpus(cores);
    const Plan plan = plan_of(kNight, cores);
    const Record record = plan.start({});
    std::size_t cells = 0;
    Seconds planned{};
    for (const Wave& wave : plan.waves(record)) {
      std::map<int, std::string> owners;
      for (const campaign::Assignment& one : wave.assignments) {
        RC_ASSERT(one.cell.engine == campaign::Engine::explore || wave.assignments.size() == 1U);
        for (const Placement& placement : one.placements) {
          RC_ASSERT(placement.name == placement_name(cpus, cpus[placement.cpus[0]], cpus[placement.cpus[1]]));
          for (const int id : placement.cpus)
            RC_ASSERT(owners.emplace(cpus[id].core, one.cell.id).first->second == one.cell.id);
        }
      }
      RC_ASSERT(wave.planned <= plan.config().cell_time);
      cells += wave.assignments.size();
      planned += wave.planned;
    }
    RC_ASSERT(cells == record.cells.size());
    RC_ASSERT(std::abs(planned.count() - 3600) < 1e-6);
  }));
}

TEST(CampaignPlan, ExplorationsRunSideBySideUnlessToldNotTo) {
  const auto widest = [](const Plan& plan) {
    std::size_t most = 0;
    for (const Wave& wave : plan.waves(plan.start({}))) most = std::max(most, wave.assignments.size());
    return most;
  };
  EXPECT_EQ(widest(plan_of(kNight, 20)), 2);
  EXPECT_EQ(widest(plan_of("jobs = 1\n" + kNight, 32)), 1);
}

TEST(CampaignPlan, EveryCpuOfALargeOrHybridMachineIsAtWorkInBothRoles) {
  for (const Topology& topology : {Topology::described("l3:1 core:128 pu:1"),
                                   Topology::described("pack:2 [numa] l3:8 core:8 pu:2"), hybrid_laptop()}) {
    const Plan plan = plan_of(kNight, topology.cpus());
    Record record = plan.start({});
    EXPECT_GT(forecast(plan, record).reserved, 0.9) << topology.summary();
    for (const campaign::SubjectRecord& subject : record.subjects) {
      const std::set<int> wanted =
          subject.expect == "holds" ? bhat::ids_of(topology.cpus()) : std::set<int>();
      EXPECT_EQ(std::tie(subject.writer_cpus, subject.reader_cpus), std::tie(wanted, wanted));
    }
  }
}

TEST(CampaignPlan, APlacementThatTheMachineLacksIsNotedOrRefused) {
  const auto with = [](const std::string& names) {
    return plan_of("time = 9\nsubject = [{name = 'a', placements = [" + names + "]}]", 4);
  };
  const Record record = with("'shared-l3', 'other-node'").start({});
  EXPECT_THAT(ids_of(record), ElementsAre("run/a/shared-l3/1"));
  EXPECT_THAT(record.notes, ElementsAre(HasSubstr("no other-node placement"), HasSubstr("No planted fault")));
  EXPECT_THAT(
      ids_of(plan_of("time = 9\nsubject = [{name = 'a', placements = 'each', stressors = 'aligned'}]", 1)
                 .start({})),
      ElementsAre("run/a/smt-siblings/1"));
  EXPECT_THAT(error_of([&] { with("'other-node'"); }),
              HasSubstr("night.toml:2: this machine has none of its placements"));
  EXPECT_THAT(error_of([] { plan_of("subject = [{name = 'a'}, {name = 'a'}]", 1); }),
              HasSubstr("give one a label"));
}

TEST(CampaignPlan, TimeThatOneWaveLeavesOrOverrunsIsSharedByTheRest) {
  const std::vector<Wave> waves{{}, {.planned = Seconds{10}}, {.planned = Seconds{30}}};
  EXPECT_EQ(allowance(waves, Seconds{4000}), Seconds{4000} / 3);
  EXPECT_EQ(allowance(std::span(waves).subspan(1), Seconds{80}), Seconds{20});
  EXPECT_EQ(allowance(std::span(waves).subspan(2), Seconds{7}), Seconds{7});
  EXPECT_GT(allowance(std::span(waves).subspan(2), Seconds{-1}), Seconds{0});
  EXPECT_EQ(allowance(std::span(waves).first(1), Seconds{0}), Seconds{3})
      << "a planted fault is never starved";
}

TEST(CampaignRecord, AStatusSetsTheVerdictBesideItsExpectation) {
  using campaign::status_of;
  EXPECT_EQ(status_of("holds", Outcome::holds, ""), Status::holds);
  EXPECT_EQ(status_of("holds", Outcome::inconclusive, ""), Status::inconclusive);
  EXPECT_EQ(status_of("holds", Outcome::violated, "torn"), Status::violated);
  EXPECT_EQ(status_of("violated", Outcome::violated, "stale"), Status::caught);
  EXPECT_EQ(status_of("torn", Outcome::violated, "torn"), Status::caught);
  EXPECT_EQ(status_of("torn", Outcome::violated, "crash"), Status::violated);
  EXPECT_EQ(status_of("torn", Outcome::holds, ""), Status::missed);
  EXPECT_EQ(status_of("torn", Outcome::inconclusive, ""), Status::missed);
}

class RunCells : public testing::Test {
 protected:
  Record conducted(
      const std::string& toml, const campaign::RunCell& run_cell,
      const std::function<bool(const Record&)>& go_on = [](const Record&) { return true; }) {
    const Plan plan = plan_of(toml, 16);
    Record record = plan.start({});
    record.started = "2026-01-01T00:00:00Z";
    const campaign::Folder folder = campaign::Folder::create(out_.path(), record);
    run_cells(plan, record, folder, run_cell,
              {[&](const Record& so_far, const Wave&) { return go_on(so_far); }, [](auto&&...) {}});
    EXPECT_EQ(to_json(folder.load()), to_json(record));
    return record;
  }

  static campaign::CellResult holding(const campaign::Job& job) {
    campaign::CellResult done{{{job.cell}}};
    done.results.cells[0].status = Status::holds;
    return done;
  }

  static campaign::CellResult tearing(const campaign::Job& job) {
    campaign::CellResult done{
        {.cells = {job.cell}, .violations = {{.subject = job.cell.subject, .kind = "torn"}}},
        {{"failure", Json::object()}},
        History{make_lanes(std::array{Operation{0, Action::write, 1, 1, 2}})}};
    done.results.cells[0].status = Status::violated;
    done.results.cells[0].kind = "torn";
    return done;
  }

  Scratch out_;
};

const std::string kTwoSubjects =
    "time = 100\ndefaults = {placements = 'each'}\nsubject = [{name = 'a'}, {name = 'c'}]";

TEST_F(RunCells, RepeatsOfAViolationAreCountedNotStored) {
  const Record record = conducted(kTwoSubjects, tearing);
  ASSERT_EQ(record.violations.size(), 2);
  EXPECT_EQ(record.violations[0].count, 4);
  EXPECT_EQ(files_in(out_.path(), ".bhist").size(), 2);
  EXPECT_EQ(to_json(record)["kind"], "torn");
}

TEST_F(RunCells, HistoriesStopAtTheCapButWitnessesDoNot) {
  const std::uint64_t both = conducted(kTwoSubjects, tearing).history_bytes;
  const Record record = conducted(fmt::format("max_histories = {}\n{}", both - 1, kTwoSubjects), tearing);
  EXPECT_EQ(record.history_bytes, both / 2);
  EXPECT_EQ(files_in(out_.path(), ".bhist").size(), 2 + 1);
  EXPECT_NE(record.violations.at(1).result, "");
  EXPECT_THAT(record.notes, testing::Contains(HasSubstr("would pass max_histories")));
}

TEST_F(RunCells, TheCellsOfAWaveRunAtOnce) {
  // Each of the first wave's waits for them all.
  const Scratch arrivals;
  const std::string explored =
      "time = 100\ndefaults = {run = false, explore = true}\nsubject = [{name = 'a'}, {name = 'c'}]";
  const Record record = conducted(explored, [&](const campaign::Job& job) {
    write_file(arrivals / (std::to_string(getpid()) + ".here"), "");
    for (int naps = 0; files_in(arrivals.path(), ".here").size() < 2; ++naps) {
      if (naps > 6000) throw Error("it waited alone");
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return holding(job);
  });
  EXPECT_EQ(status_of(record), Status::holds);
  EXPECT_EQ(record.state, campaign::State::finished);
}

TEST_F(RunCells, ACellThatGoesWrongCostsOnlyItsOwnVerdict) {
  const Record record = conducted(kTwoSubjects, [](const campaign::Job& job) {
    if (job.cell.id == "run/a/shared-l3/1") throw Error("no thread today");
    if (job.cell.id == "run/c/shared-l3/1") std::raise(SIGKILL);
    if (job.cell.id == "run/c/same-cpu/1") std::raise(SIGTERM);
    return holding(job);
  });
  std::vector<std::string> complaints;
  for (const Cell& cell : record.cells) {
    if (cell.status != Status::holds) complaints.push_back(complaint(cell, record));
  }
  EXPECT_THAT(complaints,
              ElementsAre(HasSubstr("no thread today"), HasSubstr("SIGKILL"), HasSubstr("not run")));
  EXPECT_EQ(to_json(record)["verdict"], "inconclusive");
}

TEST_F(RunCells, AStopReachesTheCellsAndLeavesThemToDo) {
  int looks = 0;
  const Record record = conducted(
      kTwoSubjects,
      [](const campaign::Job& job) {
        while (job.go_on()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
        return campaign::CellResult{{{job.cell}}};
      },
      [&](const Record&) { return ++looks < 3; });
  EXPECT_EQ(record.state, campaign::State::interrupted);
  EXPECT_EQ(status_of(record), Status::not_run);
  EXPECT_EQ(record.elapsed_seconds, 0);
}

}  // namespace
}  // namespace bhat::test
