#include "stress/queue_ageing.hpp"

#include <algorithm>
#include <thread>

namespace bhat::stress {
namespace {

// Whether they are the `count` numbers from `first`. Where room was made, failures are expected among them.
bool came_out_plainly(std::span<const std::int64_t> entries, std::int64_t first, std::uint32_t count,
                      Ordering ordering, bool made_room) {
  std::vector<std::int64_t> values;
  if (made_room || ordering > Ordering::per_producer) {
    std::ranges::copy_if(entries, std::back_inserter(values),
                         [&](std::int64_t entry) { return !made_room || entry != abi::kRefused; });
    if (ordering == Ordering::lifo) std::ranges::reverse(values);
    if (ordering == Ordering::any) std::ranges::sort(values);
    entries = values;
  }
  std::int64_t differences = 0;
  for (const std::int64_t entry : entries) differences |= entry ^ first++;
  return differences == 0 && entries.size() == count;
}

}  // namespace

void QueueAgeing::fill(RoundThread& producer, QueueCalls& calls, QueueCalls& consumers_calls) {
  constexpr std::uint64_t kMostInATurn = 2048;
  const abi::Queue& queue = producer.round().instance.queue;
  recording::ThreadLog& log = producer.thread_log();
  const auto age = static_cast<std::int64_t>(producer.setting().age);
  // A replay must get there, but a run can go on in its next round.
  const Stamp give_up = log.side.latest > 0 ? detail::read_counter() + ticks_in(100e6) : kNever;
  std::uint64_t size = queue.capacity > 0 ? std::min(queue.capacity, kMostInATurn)
                       : queue.overwrites ? 1
                                          : kMostInATurn / 8;
  bool alone = false;
  for (std::uint64_t turn = 1; log.side.latest < age && (turn % 64 != 0 || detail::read_counter() < give_up);
       ++turn) {
    filled_.first = log.side.latest + 1;
    const Moved moved = calls.move(
        producer, static_cast<std::uint32_t>(std::min<std::uint64_t>(size, age - log.side.latest)), true);
    const bool wrongly_full = log.side.refused > 0 && queue.capacity > 0;
    if (moved.faulty || moved.values == 0 || wrongly_full) break;
    filled_.count = moved.values;
    if (alone) {
      take_out(producer.round(), consumers_calls, false);
    } else {
      filled_.turns.store(turn, std::memory_order_release);
      while (emptied_.turns.load(std::memory_order_acquire) != turn) producer.give_way();
      alone = emptied_.rests;
    }
    if (!emptied_.plain) break;
    if (moved.stopped) size = moved.values;
    if (emptied_.made_room && queue.capacity == 0) size = (size + 1) / 2;
    log.forget_operations();
  }
  filled_.done = true;
  while (!emptied_.done) producer.give_way();
}

void QueueAgeing::take_out(const Round& round, QueueCalls& calls, bool made_room) {
  recording::ThreadLog& log = round.thread_logs[1];
  if (log.side.moved < filled_.count)
    calls.move_for(round, 1, static_cast<std::uint32_t>(filled_.count - log.side.moved), true, nullptr);
  emptied_.made_room = made_room;
  emptied_.plain = came_out_plainly({log.moves, log.operations}, filled_.first, filled_.count,
                                    round.instance.queue.ordering, made_room);
  if (emptied_.plain) log.forget_operations();
}

void QueueAgeing::empty(RoundThread& consumer, QueueCalls& calls) {
  std::uint64_t turn = 1;
  const std::function is_filled = [&] {
    return filled_.turns.load(std::memory_order_acquire) == turn || filled_.done;
  };
  for (; !emptied_.rests; ++turn) {
    const bool made_room = calls.make_room_until(consumer, is_filled);
    if (filled_.turns != turn) break;
    take_out(consumer.round(), calls, made_room);
    emptied_.rests = consumer.round().threads_look_alike && !made_room;
    emptied_.turns.store(turn, std::memory_order_release);
  }
  while (!filled_.done) std::this_thread::sleep_for(std::chrono::microseconds(50));
  emptied_.done = true;
}

}  // namespace bhat::stress
