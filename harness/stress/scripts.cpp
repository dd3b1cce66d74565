#include "stress/scripts.hpp"

#include <sched.h>

namespace bhat::stress {
namespace {

void act_to_the_end(Actor& actor) {
  while (actor.running()) actor.act();
}

void play_preemption(Actor& actor) {
  const Interrupter preempt({5'000, 60'000}, actor.random().next(), [&](Random& random) {
    if (actor.tape().in_operation()) actor.count(Deed::preemptions);
    if (actor.shares_cpu()) {
      sched_yield();
    } else {
      const timespec nap{.tv_nsec = random.between(5'000, 30'000)};
      nanosleep(&nap, nullptr);
    }
    return actor.in_time();
  });
  act_to_the_end(actor);
}

// Left to the scheduler, threads on one CPU would change places about once a round.
void play_freely(Actor& actor) { actor.shares_cpu() ? play_preemption(actor) : act_to_the_end(actor); }

// Each role keeps its own thread, since a subject may have state in it, but only one runs at a time.
void play_sequential(Actor& actor) {
  Cue<int>& turn = actor.round().turn;
  const int first = static_cast<int>(actor.setting().seed % 2);
  while (actor.wait_until([&] { return (turn ^ first) == actor.thread(); }) && actor.running()) {
    actor.act();
    actor.count(Deed::turns);
    Random& random = actor.random();
    turn =
        first ^ (random.one_in(2) ? kWriter : static_cast<int>(random.between(1, actor.setting().readers)));
  }
}

// All start on one grid of the clock. The writer's offset from it sweeps, a few nanoseconds a step.
void play_aligned(Actor& actor) {
  if (actor.shares_cpu()) return play_preemption(actor);
  const Stamp period = ticks_in(1500 + actor.setting().payload / 2.0);
  while (actor.running()) {
    const Stamp slot = detail::read_counter() / period + 1;
    const Stamp offset = actor.thread() == kWriter ? slot * 7 % (period / 2) : period / 4;
    spin_until(slot * period + offset);
    actor.count(Deed::aligned_starts);
    actor.act();
  }
}

void play_migration(Actor& actor) {
  // The system call itself, since hwloc allocates and so cannot be used in a signal handler.
  const Interrupter migrate({20'000, 200'000}, actor.random().next(), [&](Random& random) {
    const int from = sched_getcpu();
    cpu_set_t to;
    CPU_ZERO(&to);
    CPU_SET(random.among(cpus_of(actor.setting())), &to);
    sched_setaffinity(0, sizeof to, &to);
    if (sched_getcpu() != from && actor.tape().in_operation()) actor.count(Deed::migrations);
    return actor.in_time();
  });
  act_to_the_end(actor);
}

}  // namespace

void act_politely(Actor& actor) {
  while (actor.running()) {
    actor.act();
    if (actor.shares_cpu() && actor.random().one_in(2)) sched_yield();
  }
}

namespace {

void play_script(Actor& actor) {
  switch (actor.setting().stress) {
    case Stress::none:
      return act_to_the_end(actor);
    case Stress::sequential:
      return play_sequential(actor);
    case Stress::bursts:
    case Stress::pressure:
    case Stress::pacing:
    case Stress::fresh:
      return play_freely(actor);
    case Stress::stalls:
      return play_stalls(actor);
    case Stress::laps:
      return play_laps(actor);
    case Stress::aligned:
      return play_aligned(actor);
    case Stress::preemption:
      return play_preemption(actor);
    case Stress::migration:
      return play_migration(actor);
    case Stress::progress:
      return play_progress(actor);
  }
}

}  // namespace

void play(Actor& actor) {
  play_script(actor);
  // The other threads' calls in an episode may be waiting for this one's.
  while (actor.round().episodes != nullptr && actor.perform(1) > 0) actor.give_way();
}

}  // namespace bhat::stress
