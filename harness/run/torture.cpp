#include <bhat/text.hpp>
#include <bhat/torture.hpp>

#include <fmt/core.h>

#include <thread>

#include "run/planner.hpp"
#include "run/rig.hpp"

namespace bhat {
namespace {

constexpr std::string_view kUnpinned = "unpinned";

std::vector<Placement> placements_for(const Topology& topology, const RunOptions& options) {
  std::vector<Placement> placements = options.cpus.empty() ? choose_placements(topology.cpus())
                                                           : std::vector{place_on(topology, options.cpus)};
  bool can_pin = false;
  std::thread([&] { can_pin = topology.pin(placements[0].cpus[0]); }).join();
  return can_pin ? placements : std::vector{Placement{std::string(kUnpinned), {}}};
}

void add_round(RunResult& result, const run::Plan& plan, const run::RoundResult& round) {
  const Setting& setting = plan.setting;
  const std::string placement = round.pinned ? plan.placement : std::string(kUnpinned);
  for (Tally* tally : {&result.total, &result.by_stress[setting.stress], &result.by_placement[placement],
                       &result.by_payload[setting.payload], &result.by_readers[setting.readers]}) {
    *tally += round.tally;
  }
}

// A run without a violation passes only if it could have seen one.
Verdict verdict_on_coverage(const RunResult& result) {
  const Tally& total = result.total;
  if (result.interrupted) return Verdict::inconclusive("the run was interrupted before its time was up");
  if (total.reads == 0 && total.busy > 0) return Verdict::inconclusive("every read answered busy");
  if (overlaps(total.coverage) < kLeastOverlaps) {
    return Verdict::inconclusive(fmt::format("{} overlapped a write, and a pass needs {}",
                                             show_count(overlaps(total.coverage), "read"), kLeastOverlaps));
  }
  if (total.advances == 0) return Verdict::inconclusive("no read ever returned a new value");
  return Verdict::holds();
}

}  // namespace

RunResult torture(const Loader& loader, const RunOptions& options, const OnRound& on_round) {
  const Topology topology = Topology::discover();
  run::Rig rig(loader, topology, options);
  run::Planner planner(rig.subject(), placements_for(topology, options), options);
  RunResult result{.subject = rig.subject(),
                   .machine = identify_machine(topology),
                   .seed = options.seed,
                   .started = std::chrono::system_clock::now()};
  const auto start = std::chrono::steady_clock::now();

  run::Plan plan;
  // A doubt about one round keeps the run from passing, but a later violation replaces it.
  const auto can_go_on = [&](const run::RoundResult& round) {
    if (round.verdict.outcome() > result.verdict.outcome()) result.verdict = round.verdict;
    if (round.verdict.violation() != nullptr)
      result.failure = {plan.setting, plan.placement, rig.history(), round.death};
    return !result.failure && !round.fatal;
  };
  for (bool alive = true; alive;) {
    plan = planner.next(result.elapsed);
    const run::RoundResult round = rig.run(plan.setting);
    add_round(result, plan, round);
    const Seconds before = std::exchange(result.elapsed, std::chrono::steady_clock::now() - start);
    // A wait is seen only a few times in a run, so its long freeze is not held against the stressor.
    planner.learn(round.tally, round.saw_wait ? Seconds{0} : result.elapsed - before);

    alive = can_go_on(round);
    if (alive && on_round) result.interrupted = !on_round(result, rig.history());
    if (alive && (result.interrupted || result.elapsed >= options.time)) {
      can_go_on(rig.retire());
      alive = false;
    }
  }

  if (result.verdict.outcome() == Outcome::holds) result.verdict = verdict_on_coverage(result);
  result.clock = rig.clock_report();
  result.writer_progress = rig.findings().writer;
  result.reader_progress = rig.findings().reader;
  return result;
}

void validate(const SubjectInfo& subject, const RunOptions& options) {
  const run::Planner planner(subject, placements_for(Topology::discover(), options), options);
}

SubjectInfo inspect(const Loader& loader) {
  return supervision::Worker(loader, Topology::discover(), RunOptions{}.hang_timeout).info();
}

}  // namespace bhat
