#include "stress/timed_loop.hpp"

#include <sched.h>

#include <algorithm>
#include <utility>

namespace bhat::stress {
namespace {

using recording::ThreadLog;

constexpr std::uint32_t kMostOperations = 4096;  // Of a burst, or of a round of single ones.

std::uint64_t room_of(const RoundThread& self) {
  return self.thread() == kWriter ? self.round().instance.max_writes : UINT64_MAX;
}

// Unlike a stressor's, it goes on after a damaged read, so that a faulty subject can be timed too.
void run_singly(RoundThread& self) {
  const abi::Instance& instance = self.round().instance;
  ThreadLog& thread_log = self.thread_log();
  const std::uint64_t room = std::min<std::uint64_t>(room_of(self), kMostOperations);
  do {
    thread_log.record(self.thread() == kWriter ? instance.write_burst : instance.read_burst, 1);
    if (self.shares_cpu()) sched_yield();
  } while (thread_log.operations < room && self.in_time());
}

void run_flat_out(RoundThread& self) {
  const bool writes = self.thread() == kWriter;
  const auto loop = writes ? self.round().instance.write_burst : self.round().instance.read_burst;
  ThreadLog& thread_log = self.thread_log();
  abi::Side& side = thread_log.side;
  side.values = thread_log.values.data();
  recording::Span& all = thread_log.spans[0] = {};
  const Stamp long_enough = ticks_in(10'000);  // For the stamps to cost next to nothing.
  std::uint64_t room = room_of(self);
  std::uint32_t count = 16;
  do {
    const std::uint32_t done = loop(side, static_cast<std::uint32_t>(std::min<std::uint64_t>(count, room)));
    room -= done;
    const std::span answers = std::span(thread_log.values).first(writes ? 0 : done);
    thread_log.operations += done - std::ranges::count(answers, abi::kBusy);
    all.end += side.end - side.begin;
    if (side.end - side.begin < long_enough && count < kMostOperations) count *= 2;
    if (self.shares_cpu()) sched_yield();
  } while (room > 0 && self.in_time());
}

}  // namespace

void prepare_for_timing(ThreadLog& thread_log) {
  if (std::exchange(thread_log.warm, true)) return;
  std::fill_n(thread_log.values.begin(), kMostOperations, 0);
  std::fill_n(thread_log.spans.begin(), kMostOperations, recording::Span{});
}

void run_thread(RoundThread& self, TimedLoop timed_loop) {
  if (Driver* driver = self.round().driver) return driver->run_timed(self, timed_loop);
  if (timed_loop == (self.thread() == kWriter ? TimedLoop::reads_alone : TimedLoop::writes_alone)) return;
  self.thread_log().side.bare = true;
  timed_loop == TimedLoop::singly ? run_singly(self) : run_flat_out(self);
  self.round().over = true;
}

}  // namespace bhat::stress
