// How a run shares a machine among its jobs, and when it has seen enough.
#include <gmock/gmock.h>
#include <rapidcheck.h>

#include "harness/made_up_machines.hpp"
#include "run/job.hpp"
#include "run/pass.hpp"
#include "supervision/cpu_time.hpp"

namespace bhat::test {
namespace {

// Of any shape, with some CPUs taken away as a cpuset would.
std::vector<Cpu> any_machine() {
  const int threads = *rc::gen::element(1, 2, 4);
  const int per_l2 = *rc::gen::element(1, 4);
  const int per_l3 = per_l2 * *rc::gen::inRange(1, 4);
  const int per_package = per_l3 * *rc::gen::inRange(1, 3);
  const int cores = *rc::gen::resize(100, rc::gen::inRange(1, 20));
  const int slow = *rc::gen::inRange(0, cores);
  std::vector<Cpu> cpus;
  for (int id = 0; id < cores * threads; ++id) {
    const int core = id % cores;
    if (id == 0 || *rc::gen::resize(100, rc::gen::inRange(0, 8)) > 0)
      cpus.push_back({id, core, core / per_l2, core / per_l3, core / per_package, core / per_package,
                      core < slow ? 0 : 1});
  }
  return cpus;
}

using Roles = std::set<std::tuple<std::string, int, bool>>;  // The placement, the CPU, and whether it writes.

Roles possible_roles(std::span<const Cpu> cpus) {
  Roles roles;
  for (const Cpu& a : cpus) {
    for (const Cpu& b : cpus) {
      if (a.id != b.id || cpus.size() == 1)
        roles.insert({{placement_name(cpus, a, b), a.id, true}, {placement_name(cpus, a, b), b.id, false}});
    }
  }
  return roles;
}

TEST(Shifts, JobsShareNoCoreAndEveryCpuTakesEveryRoleThatItCan) {
  EXPECT_TRUE(rc::check([] {
    const std::vector<Cpu> cpus = any_machine();
    const auto cpu = [&](int id) { return *std::ranges::find(cpus, id, &Cpu::id); };
    const RunOptions options{.seed = *rc::gen::arbitrary<std::uint64_t>(),
                             .jobs = *rc::gen::element(1, 3, kMostJobs)};
    const SubjectInfo subject{.traits = {.max_readers = *rc::gen::element(1, 2, 63)}};
    Roles taken;
    for (const Shift& shift : plan_shifts(cpus, shift_rules(subject, options, choose_placements(cpus)))) {
      std::map<int, const Placement*> owners;
      for (const Placement& job : shift) {
        RC_ASSERT(job.name == placement_name(cpus, cpu(job.cpus[0]), cpu(job.cpus[1])));
        for (const int id : job.cpus) RC_ASSERT(owners.emplace(cpu(id).core, &job).first->second == &job);
        taken.insert({{job.name, job.cpus[0], true}, {job.name, job.cpus[1], false}});
      }
      RC_ASSERT(std::ssize(shift) <= options.jobs);
      const bool no_core_idles =
          std::ranges::all_of(cpus, [&](const Cpu& one) { return owners.contains(one.core); });
      RC_ASSERT(no_core_idles || std::ssize(shift) == options.jobs);
    }
    RC_ASSERT(std::ranges::includes(taken, possible_roles(cpus)));
  }));
}

TEST(Shifts, OnlyPlacementsThatWereAskedForFillIdleCores) {
  const Topology laptop = hybrid_laptop();
  const RunOptions options{.jobs = kMostJobs, .placement_names = {"smt-siblings/kind1-kind1"}};
  for (const Shift& shift :
       plan_shifts(laptop.cpus(), shift_rules({}, options, choose_placements(laptop.cpus()))))
    EXPECT_THAT(shift,
                testing::AllOf(testing::SizeIs(2),
                               testing::Each(testing::Field(&Placement::name, options.placement_names[0]))));
}

TEST(Shifts, ACrowdOfReadersGetsCpusOfItsOwnInSomeShift) {
  const Topology topology = Topology::described("l3:1 core:128 pu:1");
  const std::vector<Shift> shifts = plan_shifts(
      topology.cpus(),
      shift_rules({.traits = {.max_readers = 63}}, {.jobs = kMostJobs}, choose_placements(topology.cpus())));
  EXPECT_EQ(shifts.back()[0].cpus.size(), 64);
  EXPECT_EQ(shifts.front().size(), 43);
}

TEST(Shifts, AllComeUpInTheFirstHalfOfAnyBudgetAndThenLengthen) {
  for (const double budget : {0.1, 10.0, 5e4})
    EXPECT_GE(shifts_ended(Seconds{budget * 0.51}, 500, Seconds{budget}), 500);
  const auto ended = [](double seconds) { return shifts_ended(Seconds{seconds}, 4, Seconds{5e4}); };
  EXPECT_EQ(ended(0.05), 2);
  EXPECT_THAT(ended(2000) - ended(1000), testing::AllOf(testing::Ge(50), testing::Le(100)));
}

TEST(Jobs, TheTightestLimitDecidesHowMany) {
  const auto limit = [](const ProcessLimits& limits) {
    const auto [jobs, cause] = run::job_limit(limits, 2);
    return fmt::format("{}: {}", jobs, cause);
  };
  EXPECT_EQ(limit({.cpus = 8.5, .memory = 1e12}), "4: the cgroup's CPU quota");
  EXPECT_EQ(limit({.cpus = 64, .memory = 1 << 30}), "5: memory");
  EXPECT_EQ(limit({.files = 20}), "1: the limit on open files");
  EXPECT_EQ(limit({.tasks = 512}), "10: the limit on threads");
}

TEST(Starvation, OnlyTimeThatOthersTookCounts) {
  const auto share = [](std::array<int, 2> cpus, std::array<supervision::ThreadTime, 2> times) {
    return supervision::cpu_time_of_round({.pinned = true, .cpus = {cpus[0], cpus[1]}}, times, 1, 2).share();
  };
  EXPECT_EQ(share({0, 1}, {{{0.25, 0.75}, {0.25, 0.75}}}), 0.25);
  EXPECT_EQ(share({0, 1}, {{{0.1, 0}, {1, 0}}}), 1) << "one slept";
  EXPECT_EQ(share({0, 0}, {{{0.5, 0.5}, {0.5, 0.5}}}), 1) << "they took turns";
}

TEST(Starvation, ItIsNeverABarePass) {
  const auto judged = [](double share, double seconds,
                         const std::vector<Stress>& planned = {Stress::bursts}) {
    RunResult result{.elapsed = Seconds{seconds},
                     .total = {.reads = 1, .advances = 1, .coverage = {.meetings = kLeastMeetings}},
                     .by_stress = {{Stress::bursts, {}}},
                     .cpu_time = {share, 1}};
    run::judge_coverage(result, *kinds::kind_of({}), planned);
    return fmt::format("{}: {}{}", name(result.verdict.outcome()), result.verdict.reason(), result.caveat);
  };
  EXPECT_EQ(judged(0.9, 0.1), "holds: ");
  EXPECT_THAT(judged(0.2, 3), testing::MatchesRegex("inconclusive: .* got 20% .*--time, such as 75s"));
  EXPECT_THAT(judged(0.2, 75), testing::StartsWith("holds"));
  EXPECT_THAT(judged(0.2, 300), testing::MatchesRegex("holds: .* got 20% .*"));
  EXPECT_EQ(judged(1, 3, {Stress::bursts, Stress::laps}),
            "inconclusive: there was no time for these stressors: laps");
}

}  // namespace
}  // namespace bhat::test
