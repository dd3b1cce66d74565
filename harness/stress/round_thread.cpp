#include "stress/round_thread.hpp"

#include <sched.h>

#include <algorithm>
#include <bit>
#include <thread>

#include "stress/mailbox.hpp"

namespace bhat::stress {
namespace {

using detail::read_counter;
using recording::ThreadLog;

constexpr std::size_t kSpareInLog = 2 * (kMaxReaders + 1);

abi::Noise noise_for(const Habit& habit, Round& round, Random& random) {
  auto* const bytes = reinterpret_cast<std::atomic<unsigned char>*>(round.cold.data());
  // Every thread goes round the same few lines.
  if (habit.pressure == Pressure::contended_stores) {
    return {habit.volley, bytes, 0, machine::kApart, std::bit_ceil(habit.volley) * machine::kApart - 1};
  }
  if (habit.pressure != Pressure::missed_stores) return {};
  // A page and a line at a time, which misses the TLB as well and gives the prefetcher nothing to follow.
  return {habit.volley, bytes, random.next(), 4096 + machine::kCacheLine, round.cold.size() - 1};
}

}  // namespace

void spin_until(Stamp time) {
  // Counting the turns too, since a thread that is moved to another CPU may find the counter far behind.
  for (int turns = 0; read_counter() < time && turns < 100'000; ++turns) {
  }
}

RoundThread::RoundThread(Round& round, int thread)
    : round_(round),
      thread_(thread),
      thread_log_(round.thread_logs[thread]),
      habit_(writes() ? setting().writer : setting().reader),
      random_(setting().seed + thread),
      shares_cpu_(std::ranges::count(cpus_of(setting()), setting().cpus[thread]) != 1) {
  abi::Side& side = thread_log_.side;
  side.object = round.object.data();
  side.clock.logical = round.logical ? &round.logical_clock : nullptr;
  if (writes() && round.driver == nullptr) prepare_to_write();
  side.noise = noise_for(habit_, round, random_);
  // A read may leave a store for the other readers. Until that is visible, the read has not ended for them.
  side.drain_after_reads = setting().readers > 1;

  meet_the_others();
  if (round.driver != nullptr) round.driver->start(*this);
  deadline_ = read_counter() + ticks_in(1000.0 * setting().micros);
}

void RoundThread::prepare_to_write() {
  age_object();
  const std::uint64_t spare = std::min(spare_writes(round_.instance, setting()), writes_left() - 1);
  // The check for several writers takes ten times as long as that for one.
  const std::uint64_t most = setting().writers > 1 ? (1U << 15) + std::uint64_t{setting().lap} : UINT64_MAX;
  room_ = std::min({std::uint64_t{ThreadLog::kMaxWrites - kSpareInLog}, most, writes_left() - spare});
}

std::uint64_t RoundThread::writes_left() const {
  const std::uint64_t most = round_.values != nullptr ? round_.values->last() : UINT64_MAX;
  return std::min(most, round_.instance.max_writes / setting().writers) - thread_log_.side.latest;
}

// Nothing is kept of these writes, so each burst starts the round's log afresh.
void RoundThread::age_object() {
  abi::Side& side = thread_log_.side;
  side.noise = {};
  std::uint64_t age = setting().age;
  const std::uint64_t lap = setting().stress == Stress::ageing ? setting().lap : 0;
  // A whole number of laps past what the first reader has had.
  if (lap > 0) age += (lap - (age - round_.thread_logs[1].before) % lap) % lap;
  while (static_cast<std::uint64_t>(side.latest) < age && writes_left() > kSpareInLog) {
    round_.instance.write_burst(side, static_cast<std::uint32_t>(std::min<std::uint64_t>(
                                          {4096, age - side.latest, writes_left() - kSpareInLog})));
    side.steps = 0;
    thread_log_.before = side.latest;
    ++round_.findings.heartbeat;
  }
  is_laps_ahead_ = lap > 0 && static_cast<std::uint64_t>(side.latest) == age;
}

void RoundThread::meet_the_others() {
  const Stamp patience = read_counter() + ticks_in(20'000);
  ++round_.arrived;
  while (round_.arrived < threads(setting())) {
    // A thread that has yet to pin itself may be queued behind this one.
    if (shares_cpu_ || read_counter() > patience) sched_yield();
  }
}

bool RoundThread::is_late(Stamp now) const {
  return now > deadline_ && (!round_.overtime || now > deadline_ + ticks_in(300e6));
}

bool RoundThread::in_time() {
  if (is_late(read_counter())) round_.over = true;
  return running();
}

void RoundThread::give_way() const { shares_cpu_ ? static_cast<void>(sched_yield()) : machine::relax(); }

void RoundThread::note_stop(const void* context) {
  thread_log_.stops[thread_log_.stop_count++ % thread_log_.stops.size()] = {
      thread_log_.bursts, thread_log_.position(), recording::Stack::interrupted(context)};
}

std::uint32_t RoundThread::record(std::uint32_t count) {
  const abi::Instance& instance = round_.instance;
  if (round_.values == nullptr && watcher_ == nullptr) {
    // The writer must know after each of a mailbox's reads whether its value was taken.
    return writes()
               ? thread_log_.record(instance.write_burst, count)
               : thread_log_.record(instance.read_burst, instance.claims.read_waits_for_write ? 1 : count);
  }
  const auto one_call = [this](abi::Side& /*side*/, std::uint32_t /*count*/) {
    make_single_call(round_, thread_, watcher_);
    return 1U;
  };
  return thread_log_.record(one_call, 1);
}

void RoundThread::write_once_more() {
  if (writes_left() > 0 && thread_log_.bursts < ThreadLog::kMaxBursts &&
      thread_log_.operations < ThreadLog::kMaxWrites)
    record(1);
  else
    round_.findings.out_of_writes = true;
}

std::uint32_t RoundThread::run_burst(std::uint32_t count) {
  if (round_.driver != nullptr) return round_.driver->run_burst(*this, count);
  const std::uint32_t done =
      time_burst(static_cast<std::uint32_t>(std::min<std::uint64_t>({count, longest_burst_, room_})),
                 [this](std::uint32_t fitting) { return record(fitting); });
  room_ -= done;
  if (room_ == 0 ||
      thread_log_.bursts.load(std::memory_order_relaxed) == ThreadLog::kMaxBursts - kSpareInLog ||
      (!writes() && thread_log_.side.values[done - 1] == abi::kDamaged))
    round_.over = true;
  return done;
}

void RoundThread::end_burst(std::uint32_t count, Stamp start, std::uint64_t calls) {
  const abi::Side& side = thread_log_.side;
  const Stamp now = round_.logical ? read_counter() : side.end;
  if (count == longest_burst_ && now - (round_.logical ? start : side.begin) < quick_) longest_burst_ *= 2;
  if (calls > 1) this->count(Deed::long_bursts);
  thread_log_
      .deeds[habit_.pressure == Pressure::missed_stores ? Deed::missed_stores : Deed::contended_stores] +=
      calls * side.noise.stores;
  if (is_late(now)) round_.over = true;
}

void RoundThread::run_paced_burst() {
  if (habit_.pause_ns > 0 || habit_.idle_us > 0) pause();
  if (habit_.pressure != Pressure::none) apply_pressure();
  run_burst(random_.between((habit_.burst + 1) / 2, habit_.burst));
  // A lost wake-up shows only if no further write makes up for it.
  if (thread_ == kWriter && round_.instance.claims.read_waits_for_write && setting().seed % 4 != 0 &&
      !takes_turns(setting()))
    wait_until([&] { return latest_is_taken(round_); });
}

void RoundThread::pause() {
  if (habit_.idle_us > 0 && random_.one_in(256)) {
    count(Deed::idle_spells);
    std::this_thread::sleep_for(std::chrono::microseconds(random_.between(1, habit_.idle_us)));
  } else if (habit_.pause_ns > 0) {
    count(Deed::pauses);
    spin_until(read_counter() + ticks_in(random_.between(0, habit_.pause_ns)));
  }
}

void RoundThread::apply_pressure() {
  if (habit_.pressure == Pressure::flushes) {
    // Control words tend to stand before or after the data.
    const auto last = static_cast<std::uint32_t>(std::min<std::size_t>(round_.object.size() - 1, UINT32_MAX));
    const std::uint32_t edge = random_.between(0, std::min<std::uint32_t>(last, 4 * machine::kCacheLine));
    machine::flush_line(&round_.object[random_.among({edge, last - edge, random_.between(0, last)})]);
    count(Deed::flushes);
  } else if (habit_.pressure == Pressure::fresh_pages && random_.one_in(16)) {
    round_.pages.drop_pages();
    count(Deed::page_drops);
  }
}

}  // namespace bhat::stress
