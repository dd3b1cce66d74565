#include "stress/stressors.hpp"

#include <sched.h>

#include "machine/cpu_mask.hpp"
#include "stress/mailbox.hpp"
#include "stress/tuning.hpp"

namespace bhat::stress {
namespace {

void run_to_the_end(RoundThread& self) {
  while (self.running()) self.run_paced_burst();
}

void run_preemption(RoundThread& self) {
  const Interrupter preempt({5'000, 60'000}, self.random().next(), [&](Random& random) {
    if (self.thread_log().in_operation()) {
      self.count(Deed::preemptions);
      self.note_stop(Interrupter::context());
    }
    if (self.shares_cpu()) {
      sched_yield();
    } else {
      const timespec nap{.tv_nsec = random.between(5'000, 30'000)};
      nanosleep(&nap, nullptr);
    }
    return self.in_time();
  });
  run_to_the_end(self);
}

// Left to the scheduler, threads on one CPU would change places about once a round.
void run_freely(RoundThread& self) { self.shares_cpu() ? run_preemption(self) : run_to_the_end(self); }

// Each role keeps its own thread, since a subject may have state in it, but only one runs at a time.
void run_sequential(RoundThread& self) {
  PaddedAtomic<int>& turn = self.round().turn;
  const int first = static_cast<int>(self.setting().seed % 2);
  while (self.wait_until([&] { return (turn ^ first) == self.thread(); }) && self.running()) {
    const bool would_wait =
        !self.writes() && self.round().instance.claims.read_waits_for_write && latest_is_taken(self.round());
    if (!would_wait) self.run_paced_burst();
    self.count(Deed::turns);
    turn = first ^ draw_thread(self.setting(), self.random(), self.random().one_in(2));
  }
}

// All start on one grid of the clock. The writer's offset from it sweeps, a few nanoseconds a step.
void run_aligned(RoundThread& self) {
  if (self.shares_cpu()) return run_preemption(self);
  const Stamp period =
      std::max<Stamp>(4, ticks_in(1500 + self.setting().payload / 2.0));  // A counter may be slow.
  while (self.running()) {
    const Stamp slot = detail::read_counter() / period + 1;
    const Stamp offset = self.thread() == kWriter ? slot * 7 % (period / 2) : period / 4;
    spin_until(slot * period + offset);
    self.count(Deed::aligned_starts);
    self.run_paced_burst();
  }
}

void run_migration(RoundThread& self) {
  const std::vector<machine::CpuMask> masks(cpus_of(self.setting()).begin(), cpus_of(self.setting()).end());
  const Interrupter migrate({20'000, 200'000}, self.random().next(), [&](Random& random) {
    const int from = sched_getcpu();
    masks[random.between(0, threads(self.setting()) - 1)].move_this_thread();
    if (sched_getcpu() != from && self.thread_log().in_operation()) self.count(Deed::migrations);
    return self.in_time();
  });
  run_to_the_end(self);
}

// The reader runs freely, but gets at least one whole read of the value that it finds, and of
// each of the first writes.
void run_in_step_with_a_reader(RoundThread& self) {
  if (self.thread() != kWriter) return run_and_yield(self);
  const std::atomic<std::uint64_t>& reader_steps = self.round().thread_logs[1].side.steps;
  const bool mailbox = self.round().instance.claims.read_waits_for_write;
  for (int writes = 0; writes < 200 && self.running(); ++writes) {
    const std::uint64_t goal = reader_steps + 4;
    const bool was_read =
        self.wait_until([&] { return mailbox ? latest_is_taken(self.round()) : reader_steps >= goal; });
    if (was_read && writes == 0 && self.is_laps_ahead()) self.count(Deed::laps);
    if (self.running()) self.run_burst(1);
  }
  run_and_yield(self);
}

}  // namespace

void run_and_yield(RoundThread& self) {
  while (self.running()) {
    self.run_paced_burst();
    if (self.shares_cpu() && self.random().one_in(2)) sched_yield();
  }
}

namespace {

void run_stressor(RoundThread& self) {
  switch (self.setting().stress) {
    case Stress::none:
      return run_to_the_end(self);
    case Stress::sequential:
      return run_sequential(self);
    case Stress::bursts:
    case Stress::pressure:
    case Stress::pacing:
    case Stress::fresh:
      return run_freely(self);
    case Stress::stalls:
      return run_stalls(self);
    case Stress::laps:
      return run_laps(self);
    case Stress::aligned:
      return run_aligned(self);
    case Stress::preemption:
      return run_preemption(self);
    case Stress::migration:
      return run_migration(self);
    case Stress::progress:
      return run_progress(self);
    case Stress::values:
      if (takes_turns(self.setting())) return run_sequential(self);
      return self.setting().seed % 2 == 0 ? run_freely(self) : run_in_step_with_a_reader(self);
    case Stress::freezes:
      return run_freezes(self);
    case Stress::ageing:
      return self.setting().refills ? run_to_the_end(self) : run_in_step_with_a_reader(self);
    case Stress::stepping:
      return run_stepping(self);
    case Stress::effects:
      return run_effects(self);
  }
}

}  // namespace

void run_thread(RoundThread& self) {
  run_stressor(self);
  if (Driver* driver = self.round().driver) return driver->finish(self);
  if (self.thread() == kWriter) return see_readers_out(self);
  if (self.writes()) return;
  ++self.round().readers_done;
}

}  // namespace bhat::stress
