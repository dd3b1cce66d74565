// Stalls and laps: one thread stands still at an arbitrary instruction while the others go on.
// It may be holding a lock, so it never waits for long without seeing them move.
#include "stress/scripts.hpp"

namespace bhat::stress {
namespace {

using detail::read_counter;

std::uint64_t steps_of(const Actor& actor, int thread) {
  return actor.round().tapes[thread].side.steps.load(std::memory_order_relaxed);
}

// Each in turn, so that on one CPU too a reader finishes before the next begins.
void let_others_do(Actor& victim, std::uint64_t operations) {
  const Stamp patience = ticks_in(victim.setting().readers > 1 || victim.shares_cpu() ? 100'000 : 20'000);
  for (int thread = 0; thread < threads(victim.setting()); ++thread) {
    if (thread == victim.thread()) continue;
    const std::uint64_t goal = steps_of(victim, thread) + 2 * operations;
    const Stamp give_up = read_counter() + patience;
    victim.wait_until([&] { return steps_of(victim, thread) >= goal || read_counter() > give_up; });
    if (steps_of(victim, thread) < goal) return;
  }
}

// True if the lap was run in full while the victim stood still.
bool wait_for_lap(Actor& victim, int runner) {
  Round& round = victim.round();
  round.overtime = true;
  const std::uint64_t lap = ++round.laps_asked;
  // Seldom, since each look takes a cache line away from the runner.
  const Stamp between_looks = ticks_in(50'000);
  Stamp look = read_counter() + between_looks;
  std::uint64_t steps = steps_of(victim, runner);
  victim.wait_until([&] {
    if (round.laps_run == lap) return true;
    if (read_counter() < look) return false;
    look = read_counter() + between_looks;
    const std::uint64_t before = std::exchange(steps, steps_of(victim, runner));
    return steps == before;
  });
  round.overtime = false;
  return round.laps_run == lap;
}

// Between laps the runner rests, so that the victim's operations get past their first checks.
void run_laps(Actor& runner) {
  Round& round = runner.round();
  while (runner.wait_until([&] { return round.laps_asked > round.laps_run; })) {
    std::uint32_t left = runner.setting().lap;
    while (left > 0 && runner.running()) left -= runner.perform(left);
    if (left > 0) return;
    ++round.laps_run;
  }
}

void watch_laps(Actor& bystander) {
  std::uint64_t seen = 0;
  while (bystander.wait_until([&] { return bystander.round().laps_run > seen; }) && bystander.running()) {
    seen = bystander.round().laps_run;
    bystander.act();
  }
}

}  // namespace

void play_stalls(Actor& actor) {
  if (actor.thread() != actor.setting().victim) return act_politely(actor);
  const Interrupter stall(kOften, actor.random().next(), [&](Random& random) {
    if (!actor.running()) {
      actor.give_way();
    } else if (actor.tape().in_operation()) {
      actor.count(Deed::stalls);
      let_others_do(actor, random.between(1, actor.setting().lap));
    }
    return actor.in_time();
  });
  while (actor.running()) actor.act();
}

void play_laps(Actor& actor) {
  const int runner = actor.setting().victim == kWriter ? 1 : kWriter;
  if (actor.thread() == runner) return run_laps(actor);
  if (actor.thread() != actor.setting().victim) return watch_laps(actor);

  // A lap between two operations counts as well: a version that has come round looks unchanged.
  const Interrupter lap(kOften, actor.random().next(), [&](Random& random) {
    const bool inside = actor.tape().in_operation();
    if (actor.round().laps_asked > actor.round().laps_run || !actor.in_time()) {
      actor.give_way();
    } else if ((inside || random.one_in(4)) && wait_for_lap(actor, runner) && inside) {
      actor.count(Deed::laps);
    }
    return actor.in_time();
  });
  while (actor.running()) actor.act();
}

}  // namespace bhat::stress
