#include "stress/queue_calls.hpp"

#include <bhat/detail/queue_burst.hpp>

#include <thread>
#include <utility>

#include "stress/instruction.hpp"

namespace bhat::stress {
namespace {

using recording::ThreadLog;

std::uint32_t make_watched_call(const abi::Instance& instance, bool pushes, CallWatcher& watcher,
                                abi::Side& side, std::uint32_t count) {
  const abi::MoveValues once = pushes ? instance.push_once : instance.pop_once;
  const int who = pushes ? side.writer : side.reader;
  const auto move = [&](void* values, std::size_t size) {
    const std::size_t moved =
        watcher.before() ? call_stepped(as_word(side.object), who, as_word(values), size, as_word(once))
                         : once(side.object, who, values, size);
    watcher.after();
    return moved;
  };
  detail::QueueBurst burst(side, count, instance.payload, true);
  burst.end_after_one_call();
  return pushes ? burst.push(move) : burst.pop(move);
}

// Joins the last two bursts, which only widens intervals.
void free_a_span(ThreadLog& log) {
  const std::size_t last = --log.bursts;
  log.spans[last - 1] = {log.spans[last - 1].begin, log.spans[last].end,
                         log.spans[last - 1].size + log.spans[last].size};
}

}  // namespace

Moved QueueCalls::move_for(const Round& round, int thread, std::uint32_t count, bool singly,
                           CallWatcher* watcher) {
  ThreadLog& log = round.thread_logs[thread];
  abi::Side& side = log.side;
  count = static_cast<std::uint32_t>(std::min<std::uint64_t>(count, log.room_for_moves - log.operations));
  if (count == 0) return {.faulty = true};
  if (log.bursts.load(std::memory_order_relaxed) == ThreadLog::kMaxBursts) free_a_span(log);

  const abi::Instance& instance = round.instance;
  const bool pushes = is_writer(round.setting, thread);
  side.batch = (pushes ? instance.queue.pushes_batches : instance.queue.pops_batches) && !singly
                   ? round.setting.batch
                   : 1;
  const std::uint64_t before = side.moved;
  if (watcher == nullptr) {
    log.record(pushes ? instance.write_burst : instance.read_burst, count);
  } else {
    log.record([&](abi::Side& own,
                   std::uint32_t most) { return make_watched_call(instance, pushes, *watcher, own, most); },
               count);
  }

  const std::int64_t last = side.values[-1];
  if (last == abi::kMiscounted) log.miscounted = true;
  if (last == abi::kDamaged && damaged_.empty()) {
    const auto value = log.value((side.damaged + std::size_t{1}) * instance.payload).last(instance.payload);
    damaged_.assign(value.begin(), value.end());
  }
  return {static_cast<std::uint32_t>(side.moved - before), last == abi::kRefused || last == abi::kNone,
          last == abi::kDamaged || last == abi::kMiscounted};
}

bool QueueCalls::make_room_until(RoundThread& self, const std::function<bool()>& done,
                                 const std::function<void()>& before_popping) {
  constexpr int kMostInVain =
      16;  // A pop may fail spuriously, but a push that hangs must come to a standstill.
  StuckPushWatch watch(self.round());
  bool popped = false;
  for (std::uint64_t steps = 0, in_vain = 0; !done();) {
    if (!popped && !watch.is_stuck()) {
      self.give_way();
      continue;
    }
    if (!std::exchange(popped, true) && before_popping) before_popping();
    if (const std::uint64_t now = watch.steps(); std::exchange(steps, now) != now) in_vain = 0;
    if (in_vain < kMostInVain && move(self, 64, true).values > 0) continue;
    ++in_vain < 4 ? self.give_way() : std::this_thread::sleep_for(std::chrono::microseconds(20));
  }
  return popped;
}

void QueueCalls::restore_damaged_value(const RoundThread& self) const {
  std::ranges::copy(damaged_, self.thread_log().value(damaged_.size()).begin());
}

// One that can refuse is likelier to have been descheduled.
StuckPushWatch::StuckPushWatch(const Round& round)
    : producers_(round.thread_logs.first(round.setting.writers)),
      patience_(ticks_in(round.instance.queue.can_refuse ? 10e6 : 0.2e6)) {}

std::uint64_t StuckPushWatch::steps() const {
  std::uint64_t sum = 0;
  for (const ThreadLog& log : producers_) sum += log.side.steps;
  return sum;
}

// Seldom, since each look takes a cache line away from the producers.
bool StuckPushWatch::is_stuck() {
  if (++polls_ % 16 != 0) return false;
  const Stamp now = detail::read_counter();
  if (now < next_look_ && now > next_look_ - 2 * patience_) return false;
  next_look_ = now + patience_;
  // In this order, or a push that began between the two would seem to have lasted since the look before.
  const bool pushing = std::ranges::any_of(producers_, &ThreadLog::in_operation);
  const std::uint64_t sum = steps();
  return std::exchange(seen_, sum) == sum && pushing;
}

}  // namespace bhat::stress
