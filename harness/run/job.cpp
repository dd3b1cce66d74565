#include "run/job.hpp"

#include <bhat/subject.hpp>

#include <fmt/format.h>

#include <algorithm>

#include "run/pass.hpp"

namespace bhat::run {
namespace {

constexpr std::uint64_t kMostForAnAgedObject = std::uint64_t{1} << 28;

RunOptions options_of_job(RunOptions options, std::size_t index) {
  options.seed += index * 0x9E3779B97F4A7C15;
  options.ages_far = options.ages_far && index == 0;
  return options;
}

}  // namespace

Job::Job(const Loader& loader, const Topology& topology, const std::vector<Placement>& placements,
         const RunOptions& options, std::size_t index)
    : loader_(loader),
      topology_(topology),
      options_(options),
      index_(index),
      takes_same_cpu_(std::ranges::count(placements, kSameCpu, &Placement::name) > 0),
      runner_(std::in_place, loader, topology, options),
      planner_(runner_->subject(), placements, options_of_job(options, index)) {
  // Each reader's log takes megabytes, so crowds are left to the first job.
  if (index > 0 && options.readers.empty()) planner_.avoid_crowds();
}

const Placement* Job::follow(std::span<const Shift> shifts, Seconds elapsed) {
  if (may_leave_ && shift_ < shifts_ended(elapsed, shifts.size(), options_.time)) ++shift_;
  const Shift& shift = shifts[shift_ % shifts.size()];
  may_leave_ = true;
  if (index_ >= shift.size()) return nullptr;
  const Placement& own = shift[index_];
  std::vector placements{own};
  if (takes_same_cpu_ && own.name != kSameCpu)
    placements.push_back({std::string(kSameCpu), {own.cpus[0], own.cpus[0]}});
  planner_.move_to(std::move(placements));
  return &own;
}

RoundResult Job::run_round(Seconds elapsed) {
  const auto start = std::chrono::steady_clock::now();
  const Plan last = std::exchange(plan_, planner_.next(elapsed));
  RoundResult round = runner_->run(plan_.setting);
  // Nobody asked for that size, so a constructor may refuse it.
  if (round.in_constructor && !round.abandoned && plan_.setting.payload == kLargePayload &&
      options_.payloads.empty() && runner_->subject().payloads.size() > 1) {
    left_out_.insert(
        fmt::format("a payload of {} bytes, which its constructor does not take", kLargePayload));
    planner_.drop_payload(kLargePayload);
    runner_.emplace(loader_, topology_, options_);
    return run_round(elapsed);
  }
  if (plan_.setting.stress == Stress::ageing && !round.fatal &&
      runner_->private_memory() > kMostForAnAgedObject) {
    left_out_.emplace("further ageing, since its memory grows with each write");
    planner_.stop_ageing();
  }
  // A wait is seen only a few times in a run, so its long freeze is not held against the stressor.
  Seconds charge = round.saw_wait ? Seconds{0} : std::chrono::steady_clock::now() - start;
  // A pass needs the claims tested, so until they are, testing them comes cheap, and more so as time runs
  // out.
  if (plan_.setting.stress == Stress::progress &&
      untested_claim(runner_->subject().traits, runner_->findings().writer, runner_->findings().reader))
    charge /= elapsed > 0.4 * options_.time ? 128 : 16;
  planner_.learn(round.tally, charge);
  if (round.of_last_object) plan_ = last;
  return round;
}

JobLimit job_limit(const ProcessLimits& limits, int threads) {
  constexpr double kMiB = 1 << 20;
  // The first job may have 64 threads. Other processes need some of each limit too.
  const auto [jobs, cause] = std::min<std::pair<double, std::string_view>>(
      {{limits.cpus / threads, "the cgroup's CPU quota"},
       {(limits.memory - 256 * kMiB) / ((128 + 4 * threads) * kMiB), "memory"},
       {(limits.tasks / 2 - 64) / (16 + threads), "the limit on threads"},
       {(limits.files - 64) / 6, "the limit on open files"}});
  return {static_cast<int>(std::clamp(jobs, 1.0, 1e6)), cause};
}

}  // namespace bhat::run
