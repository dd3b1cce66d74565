// Stalls and laps: one thread stands still at an arbitrary instruction while the others go on.
// It may be holding a lock, so it never waits for long without seeing them move.
#include "stress/stressors.hpp"

namespace bhat::stress {
namespace {

using detail::read_counter;

std::uint64_t steps_of(const RoundThread& self, int thread) {
  return self.round().thread_logs[thread].side.steps.load(std::memory_order_relaxed);
}

// Each in turn, so that on one CPU too a reader finishes before the next begins.
void let_others_do(RoundThread& victim, std::uint64_t operations) {
  const Stamp patience = ticks_in(threads(victim.setting()) > 2 || victim.shares_cpu() ? 100'000 : 20'000);
  for (int thread = 0; thread < threads(victim.setting()); ++thread) {
    if (thread == victim.thread()) continue;
    const std::uint64_t goal = steps_of(victim, thread) + 2 * operations;
    const Stamp give_up = read_counter() + patience;
    victim.wait_until([&] { return steps_of(victim, thread) >= goal || read_counter() > give_up; });
    if (steps_of(victim, thread) < goal) return;
  }
}

// True if the lap was run in full while the victim stood still.
bool wait_for_lap(RoundThread& victim, int runner) {
  Round& round = victim.round();
  round.overtime = true;
  round.lap_is_stuck = false;
  const std::uint64_t lap = ++round.laps_asked;
  // Seldom, since each look takes a cache line away from the runner.
  const Stamp between_looks = ticks_in(50'000);
  Stamp look = read_counter() + between_looks;
  std::uint64_t steps = steps_of(victim, runner);
  victim.wait_until([&] {
    if (round.laps_run == lap || round.lap_is_stuck) return true;
    if (read_counter() < look) return false;
    look = read_counter() + between_looks;
    const std::uint64_t before = std::exchange(steps, steps_of(victim, runner));
    return steps == before;
  });
  round.overtime = false;
  return round.laps_run == lap && !round.lap_is_stuck;
}

// Between laps the runner rests, so that the victim's operations get past their first checks.
void complete_laps(RoundThread& runner) {
  Round& round = runner.round();
  while (runner.wait_until([&] { return round.laps_asked > round.laps_run; })) {
    std::uint32_t left = runner.setting().lap;
    while (left > 0 && runner.running()) left -= runner.run_burst(left);
    if (left > 0) return;
    ++round.laps_run;
  }
}

// A queue's values go round only while both sides move, so none of its threads rests. The lap is of values
// moved, and is stuck if the queue stays full or empty.
void complete_laps_of_values(RoundThread& runner) {
  constexpr int kPatience = 64;
  Round& round = runner.round();
  for (; runner.running(); runner.give_way()) {
    if (round.laps_asked == round.laps_run) {
      runner.run_burst(1);
      continue;
    }
    std::uint32_t left = runner.setting().lap;
    for (int in_vain = 0; left > 0 && in_vain < kPatience && runner.running();) {
      const std::uint32_t moved = runner.run_burst(left);
      left -= moved;
      in_vain = moved > 0 ? 0 : in_vain + 1;
      if (moved == 0) runner.give_way();
    }
    round.lap_is_stuck = left > 0;
    ++round.laps_run;
    runner.wait_until([&] { return !round.overtime || round.laps_asked > round.laps_run; });
  }
}

void watch_laps(RoundThread& bystander) {
  std::uint64_t seen = 0;
  while (bystander.wait_until([&] { return bystander.round().laps_run > seen; }) && bystander.running()) {
    seen = bystander.round().laps_run;
    bystander.run_paced_burst();
  }
}

}  // namespace

void run_stalls(RoundThread& self) {
  if (self.thread() != self.setting().victim) return run_and_yield(self);
  const Interrupter stall(kOften, self.random().next(), [&](Random& random) {
    if (!self.running()) {
      self.give_way();
    } else if (self.thread_log().in_operation()) {
      self.count(Deed::stalls);
      self.note_stop(Interrupter::context());
      let_others_do(self, random.between(1, self.setting().lap));
    }
    return self.in_time();
  });
  while (self.running()) self.run_paced_burst();
}

void run_laps(RoundThread& self) {
  const int runner = opposite(self.setting(), self.setting().victim);
  const bool of_values = self.setting().batch > 0;
  if (self.thread() == runner) return of_values ? complete_laps_of_values(self) : complete_laps(self);
  if (self.thread() != self.setting().victim) return of_values ? run_and_yield(self) : watch_laps(self);

  // A lap between two operations counts as well: a version that has come round looks unchanged.
  const Interrupter lap(kOften, self.random().next(), [&](Random& random) {
    const bool inside = self.thread_log().in_operation();
    if (self.round().laps_asked > self.round().laps_run || !self.in_time()) {
      self.give_way();
    } else if ((inside || random.one_in(4)) && wait_for_lap(self, runner) && inside) {
      self.count(Deed::laps);
      self.note_stop(Interrupter::context());
    }
    return self.in_time();
  });
  while (self.running()) self.run_paced_burst();
}

}  // namespace bhat::stress
