#include "stress/episodes.hpp"

#include <algorithm>

#include "stress/round_thread.hpp"

namespace bhat::stress {
namespace {

using recording::CallLog;

template <class Condition>
void await(const RoundThread& self, Condition condition) {
  while (!condition()) self.give_way();
}

int choose_at_random(void* random, int count) {
  return count > 1 ? static_cast<int>(static_cast<Random*>(random)->between(0, count - 1)) : 0;
}

}  // namespace

void Episodes::call(RoundThread& self, CallLog::Lane& lane, abi::Op (*workload)(const abi::Draw&),
                    abi::Draw draw, std::size_t count) {
  const std::size_t first = lane.begun.load(std::memory_order_relaxed);
  const auto entries = std::span(lane.entries).subspan(first, count);
  draw.choose = choose_at_random;
  draw.context = &self.random();
  for (CallLog::Entry& entry : entries) {
    entry = {{self.thread(), workload(draw)}, {}};
    std::string_view(entry.call.op.name).copy(entry.name.data(), entry.name.size() - 1);
    ++draw.index;
  }

  abi::Side& side = self.thread_log().side;
  std::uint64_t steps = side.steps.load(std::memory_order_relaxed);
  std::size_t begun = first;
  const Stamp begin = side.clock.begin();
  for (CallLog::Entry& entry : entries) {
    entry.call.begin = begin;
    // Not a release, which on AArch64 would order the calls. Only a crash lets it be read before the round's
    // end.
    std::atomic_signal_fence(std::memory_order_release);
    lane.begun.store(++begun, std::memory_order_relaxed);
    detail::make_noise(side.noise);
    detail::step(side, steps);
    entry.call.result = entry.call.op.on_subject(memory_, entry.call.op.arguments);
    detail::step(side, steps);
  }
  const Stamp end = side.clock.end_of_stores();
  for (CallLog::Entry& entry : entries) entry.call.end = end;
}

void Episodes::close(RoundThread& self) {
  await(self, [&] { return departures_ == cursors_[0].episodes * object_.shape.threads; });
  if (object_.closing != nullptr)
    call(self, log_.closings, object_.closing, recording::closing_turn(object_, 0, cursors_[0].length),
         object_.closing_calls);
  object_.destroy(memory_);
}

// Ends the last episode, and opens the next if there is time and room.
void Episodes::lead(RoundThread& self) {
  const std::size_t done = cursors_[0].episodes;
  if (done > 0) close(self);
  const auto longest =
      static_cast<std::uint32_t>(std::min<int>(self.setting().calls, object_.shape.max_length));
  const std::size_t first = log_.lanes[0].begun;
  const std::size_t alone = (done + 1) * std::max(object_.opening_calls, object_.closing_calls);
  if (done > 0 && (!self.in_time() || std::max(first + longest, alone) > CallLog::kMostCalls)) {
    self.round().over = true;
    closed_ = true;
    return;
  }
  log_.episodes[done] = {choose_at_random(&self.random(), object_.shape.variants),
                         static_cast<int>(self.random().between((longest + 1) / 2, longest)), first};
  log_.episode_count = done + 1;
  log_.opening_calls = object_.opening_calls;
  log_.closing_calls = object_.closing_calls;
  object_.construct(memory_, log_.episodes[done].variant);
  if (object_.enter_thread != nullptr) object_.enter_thread(memory_);
  if (object_.opening != nullptr)
    call(self, log_.openings, object_.opening, recording::opening_turn(object_, 0), object_.opening_calls);
  opened_ = done + 1;
}

void Episodes::start(RoundThread& self) {
  Cursor& cursor = cursors_[self.thread()];
  if (self.thread() == 0) lead(self);
  await(self, [&] { return opened_ > cursor.episodes || closed_; });
  if (opened_ == cursor.episodes) return;

  cursor = {cursor.episodes + 1, log_.episodes[cursor.episodes].length};
  if (object_.enter_thread != nullptr && self.thread() != 0) object_.enter_thread(memory_);
  ++arrivals_;
  await(self, [&] { return arrivals_ >= cursor.episodes * object_.shape.threads; });
  // The last to arrive would otherwise always be first to start.
  spin_until(detail::read_counter() + ticks_in(self.random().between(0, 400)));
}

std::uint32_t Episodes::run_burst(RoundThread& self, std::uint32_t count) {
  Cursor& cursor = cursors_[self.thread()];
  count =
      std::min<std::uint32_t>(object_.shape.sequentially_consistent ? count : 1, cursor.length - cursor.made);
  if (count == 0) return 0;
  call(self, log_.lanes[self.thread()], object_.workload,
       recording::turn_of(object_, self.thread(), cursor.made, cursor.length), count);
  cursor.made += static_cast<int>(count);
  if (count > 1) self.count(Deed::long_bursts);
  if (cursor.made < cursor.length) return count;
  if (object_.leave_thread != nullptr) object_.leave_thread(memory_);
  ++departures_;
  start(self);
  return count;
}

void Episodes::finish(RoundThread& self) {
  while (run_burst(self, 1) > 0) self.give_way();
}

}  // namespace bhat::stress
