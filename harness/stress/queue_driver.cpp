#include "stress/queue_driver.hpp"

#include <algorithm>
#include <utility>

namespace bhat::stress {
namespace {

using recording::ThreadLog;

constexpr std::uint32_t kSpare = 8192;  // In a log, for the round's end.

// Half of a consumer's log is kept for the drain, which may find all that the producers pushed.
std::uint64_t most_moves(const Setting& setting) {
  return (recording::RoundLogs::room_for_moves(setting) / 2 - kSpare) / setting.writers;
}

// Few enough to be checked in the cache, and for a queue that grows to stay within 64 MiB.
std::uint64_t usual_moves(const Setting& setting, bool pushes) {
  const std::uint64_t usual = std::clamp((1U << 26) / setting.payload, 8U, 1U << 17) +
                              2 * (std::uint64_t{setting.fill} + setting.lap);
  return std::min(most_moves(setting), pushes ? usual : std::max<std::uint64_t>(2 * usual, 1U << 17));
}

// To full or empty, or to anywhere between. An aged queue is kept full, which is when a wrap does harm.
std::uint32_t draw_quota(RoundThread& self, bool filling) {
  const std::uint32_t most = self.setting().fill + 1;
  if (self.setting().stress == Stress::ageing) return filling ? 2 : 1;
  return self.random().one_in(2) ? most : self.random().between(1, most);
}

// What a SubjectTimer reads. Only calls that moved a value are operations.
void leave_timings(ThreadLog& log, std::size_t bursts, std::uint64_t moved, TimedLoop loop) {
  Stamp ticks = 0;
  std::size_t kept = 0;
  for (std::size_t at = 0; at < bursts; ++at) {
    ticks += log.spans[at].end - log.spans[at].begin;
    if (loop != TimedLoop::singly || log.moves[at] <= 0) continue;
    log.values[kept] = log.moves[at];
    log.spans[kept++] = log.spans[at];
  }
  if (loop != TimedLoop::singly) log.spans[0] = {0, ticks};
  log.operations = loop == TimedLoop::singly ? kept : moved;
}

}  // namespace

std::uint32_t QueueDriver::deepest_fill(const Setting& setting) {
  return static_cast<std::uint32_t>(most_moves(setting) - kSpare);
}

void QueueDriver::start(RoundThread& self) {
  const Setting& setting = self.setting();
  QueueCalls& calls = calls_[self.thread()];
  abi::Side& side = self.thread_log().side;
  side.random = self.random().next();
  const abi::Noise noise = std::exchange(side.noise, {});
  if (self.thread() == kWriter) {
    logs_.left_undrained = true;
    if (setting.writers == 1) ageing_.fill(self, calls, calls_[1]);
    fill(self);
  } else if (self.thread() == setting.writers) {
    if (setting.writers == 1) ageing_.empty(self, calls);
    calls.make_room_until(
        self, [&] { return filled_.load(); }, [&] { room_was_made_ = true; });
  }
  while (!filled_) self.give_way();
  side.noise = noise;
}

void QueueDriver::fill(RoundThread& self) {
  ThreadLog& log = self.thread_log();
  const std::uint32_t goal = std::min(self.setting().fill, deepest_fill(self.setting()));
  const abi::Queue& queue = self.round().instance.queue;
  // Ageing may have left its last turn in the log, and those values are out again.
  const std::uint64_t aged = log.side.moved;
  Moved moved;
  while (log.side.moved < goal && !moved.stopped && !moved.faulty && !room_was_made_) {
    // A push that waits for room is most likely to start at the capacity, or at a small one.
    const std::uint64_t safe =
        queue.capacity > log.side.moved ? queue.capacity - log.side.moved : log.side.moved / 2 + 1;
    moved = calls_[kWriter].move(
        self, static_cast<std::uint32_t>(std::min<std::uint64_t>({goal - log.side.moved, safe, 1024})), true);
    if (!room_was_made_) log.filled = log.side.moved - aged;
  }
  quota_ = draw_quota(self, false);
  filled_ = true;
}

Moved QueueDriver::move_in_time(RoundThread& self, std::uint32_t count) {
  const ThreadLog& log = self.thread_log();
  const std::uint64_t most = usual_moves(self.setting(), self.writes());
  Moved moved;
  if (log.operations < most) {
    // A batch is cut to its burst.
    const std::uint64_t longest =
        std::min<std::uint64_t>(std::max(self.longest_burst(), self.setting().batch), most - log.operations);
    self.time_burst(
        static_cast<std::uint32_t>(std::min<std::uint64_t>(count, longest)),
        [&](std::uint32_t fitting) { return (moved = calls_[self.thread()].move(self, fitting)).values; });
  }
  if (moved.faulty || log.operations >= most ||
      log.bursts.load(std::memory_order_relaxed) >= ThreadLog::kMaxBursts - kSpare)
    self.round().over = true;
  if (moved.stopped && moved.values == 0 && self.shares_cpu()) self.give_way();
  return moved;
}

Moved QueueDriver::move_in_turn(RoundThread& self, std::uint32_t count,
                                const std::function<std::uint32_t(bool)>& next_quota) {
  const auto end_turn = [&](std::uint64_t turn) {
    if (turn_ != turn) return;
    quota_ = next_quota(turn % 2 == 0);
    turn_.compare_exchange_strong(turn, turn + 1);
  };
  std::uint64_t turn = 0;
  StuckPushWatch watch(self.round());
  const bool its_turn = self.wait_until([&] {
    turn = turn_;
    if ((turn % 2 == 1) == self.writes()) return true;
    if (!self.writes() && watch.is_stuck()) end_turn(turn);
    return false;
  });
  if (!its_turn) return {};
  const Moved moved =
      move_in_time(self, static_cast<std::uint32_t>(std::clamp<std::int64_t>(quota_, 1, count)));
  if (moved.stopped || (quota_ -= moved.values) <= 0) end_turn(turn);
  return moved;
}

std::uint32_t QueueDriver::run_burst(RoundThread& self, std::uint32_t count) {
  if (!self.setting().refills) return move_in_time(self, count).values;
  return move_in_turn(self, count, [&](bool filling) { return draw_quota(self, filling); }).values;
}

void QueueDriver::await_the_others(RoundThread& self) {
  calls_[self.thread()].make_room_until(self, [&] { return finished_ == threads(self.setting()) - 1; });
}

void QueueDriver::finish(RoundThread& self) {
  self.thread_log().side.noise = {};
  if (self.thread() == drainer(self.setting())) {
    await_the_others(self);
    drain(self);
  }
  calls_[self.thread()].restore_damaged_value(self);
  ++finished_;
}

// Its last pop is a burst of its own, later than all other calls by more than any bound on skew. So whatever
// the contract, a value that has not come out by then is lost.
void QueueDriver::drain(RoundThread& self) {
  constexpr double kLongerThanSkewNs = 12'000;
  QueueCalls& calls = calls_[self.thread()];
  const Stamp quiet_from = detail::read_counter();
  for (std::uint32_t count = 4;; count = std::min(2 * count, 1024U)) {
    Moved moved = calls.move(self, count, true);
    if (moved.stopped) {
      spin_until(quiet_from + ticks_in(kLongerThanSkewNs));
      moved = calls.move(self, 1, true);
      logs_.left_undrained = !moved.stopped;
    }
    if (moved.stopped || moved.faulty) return;
  }
}

// Alone, a side moves as many values as fit while the other waits.
void QueueDriver::run_timed(RoundThread& self, TimedLoop loop) {
  constexpr std::uint32_t kBurst = 256;
  constexpr std::size_t kMostBursts = 4096;
  ThreadLog& log = self.thread_log();
  log.side.bare = true;
  const std::uint64_t capacity = self.round().instance.queue.capacity;
  const auto quota =
      static_cast<std::uint32_t>(capacity > 0 ? std::min<std::uint64_t>(capacity, kBurst) : kBurst);
  for (std::uint32_t count = loop == TimedLoop::singly ? 1 : kBurst;
       self.running() && log.bursts < kMostBursts;) {
    if (loop == TimedLoop::together || loop == TimedLoop::singly) {
      move_in_time(self, count);
    } else if (const Moved moved = move_in_turn(self, count, [&](bool /*filling*/) { return quota; });
               moved.stopped && moved.values > 0) {
      count = moved.values;
    }
  }
  self.round().over = true;
  const std::size_t bursts = log.bursts;
  const std::uint64_t moved = log.side.moved;
  if (self.thread() == self.setting().writers) await_the_others(self);
  ++finished_;
  leave_timings(log, bursts, moved, loop);
}

}  // namespace bhat::stress
