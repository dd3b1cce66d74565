#include "explore/execution/kernel.hpp"

#include <bit>

#include "explore/execution/state.hpp"

namespace bhat::exploration {
namespace {

constexpr std::uint64_t kFirstTime = std::uint64_t{1}
                                     << 61;  // After any that a static initialiser can have read.
constexpr std::uint64_t kTick = 1'000;
constexpr std::uint64_t kJump = 3'600'000'000'000;
// In one call. Each timeout moves the clock, so a loop of them never comes back to the same state.
constexpr int kEarlyTimeouts = 2;
constexpr int kTimeoutsWhileAllWait = 16;

}  // namespace

bool Kernel::sleeps(int thread) const {
  return state_.phases[thread] == Phase::running && state_.request(thread).act == Act::sleep &&
         state_.request(thread).result == Sleep::kAsleep;
}

bool Kernel::waits_for_a_lock(int thread) const {
  if (state_.phases[thread] != Phase::running) return false;
  const Request& next = state_.request(thread);
  return next.act == Act::cas && next.label != nullptr && abi::peek(next.address, next.size) != next.expected;
}

bool Kernel::has_a_timeout(int thread) const {
  return sleeps(thread) && (state_.request(thread).operand & (Sleep::kUntil | Sleep::kLasting)) != 0;
}

bool Kernel::may_time_out(int thread) const {
  bool all_wait = true;
  for (int other = 0; other < kThreads; ++other)
    all_wait =
        all_wait && (state_.phases[other] >= Phase::joining || sleeps(other) || waits_for_a_lock(other));
  return has_a_timeout(thread) &&
         kept_.timeouts[thread] < (all_wait ? kTimeoutsWhileAllWait : kEarlyTimeouts);
}

bool Kernel::withholds_a_timeout() const {
  for (int thread = 0; thread < kThreads; ++thread) {
    if (has_a_timeout(thread) && !may_time_out(thread)) return true;
  }
  return false;
}

std::vector<unsigned> Kernel::ends_of_sleep(int thread) const {
  const bool queued = (state_.request(thread).operand & Sleep::kQueued) != 0;
  std::vector<unsigned> ends{queued && sleeps(thread) ? Sleep::kAsleep : Sleep::kWoken};
  if (may_time_out(thread)) ends.push_back(Sleep::kTimedOut);
  if (ends[0] == Sleep::kAsleep && (kept_.woke_spuriously >> thread) % 2 == 0)
    ends.push_back(Sleep::kSpurious);
  return ends;
}

std::vector<unsigned> Kernel::sets_to_wake(int thread) const {
  const Request& request = state_.request(thread);
  unsigned sleepers = 0;
  for (int other = 0; other < kThreads; ++other) {
    if (sleeps(other) && state_.request(other).address == request.address) sleepers |= 1U << other;
  }
  const int count = std::min(std::popcount(sleepers), static_cast<int>(request.operand));
  std::vector<unsigned> sets;
  for (unsigned set = 0; set <= sleepers; ++set) {
    if ((set & ~sleepers) == 0 && std::popcount(set) == count) sets.push_back(set);
  }
  return sets;
}

bool Kernel::answer(int thread) {
  Request& request = state_.request(thread);
  const bool alone = state_.ghost_depth > 0;
  if (request.act == Act::clock && alone) read_clock(thread, 1000 * kTick);
  if (request.act != Act::sleep || request.result != 0) return alone;
  const bool timed = (request.operand & (Sleep::kUntil | Sleep::kLasting)) != 0;
  if (alone) return end_sleep(thread, timed ? Sleep::kTimedOut : Sleep::kWoken), true;
  request.result = Sleep::kAsleep;
  if (timed) state_.note(Approximation::few_timeouts, request.pc);
  if ((request.operand & Sleep::kQueued) == 0) return false;
  state_.note(Approximation::one_spurious_wake_up, request.pc);
  state_.trace(thread, request);
  return false;
}

int Kernel::ways(int thread) const {
  const Act act = state_.request(thread).act;
  if (state_.memory->waits(thread) || (state_.speculates() && state_.late->any_of(thread))) return 0;
  if (act == Act::clock) return kept_.clock_jumped != 0 ? 1 : 2;
  if (state_.memory->flushes(thread) > 0) return 0;
  return static_cast<int>((act == Act::sleep ? ends_of_sleep(thread) : sets_to_wake(thread)).size());
}

bool Kernel::is_fair(int thread, int way) const {
  return state_.request(thread).act != Act::sleep || ends_of_sleep(thread).at(way) != Sleep::kSpurious;
}

bool Kernel::step(int thread, int way) {
  const Request& request = state_.request(thread);
  if (request.act == Act::wake) {
    wake(thread, sets_to_wake(thread).at(way));
  } else if (request.act == Act::sleep) {
    const unsigned result = ends_of_sleep(thread).at(way);
    if (result == Sleep::kAsleep) return state_.polls[thread].add(request), false;
    end_sleep(thread, result);
    if ((request.operand & Sleep::kQueued) == 0 && result == Sleep::kWoken) return true;
  } else {
    state_.note(Approximation::clock, request.pc);
    // A loop that waits for a time gets there in a few turns.
    const bool waits = state_.is_polling(thread) && kept_.elapsed < Sleep::kLongest / 4;
    state_.polls[thread].add(request);
    kept_.clock_jumped |= static_cast<std::uint16_t>(way);
    read_clock(thread, way == 1 ? kJump : kTick + (waits ? kept_.elapsed : 0));
  }
  state_.trace(thread, request);
  return true;
}

void Kernel::end_sleep(int thread, unsigned result) {
  Request& request = state_.request(thread);
  request.result = result;
  if (result == Sleep::kSpurious) kept_.woke_spuriously |= static_cast<std::uint16_t>(1 << thread);
  if (result != Sleep::kTimedOut) return;
  if (state_.ghost_depth == 0) ++kept_.timeouts[thread];
  const auto time = static_cast<std::uint64_t>(request.expected);
  const std::uint64_t end =
      (request.operand & Sleep::kUntil) != 0 ? time - std::min(time, kFirstTime) : kept_.elapsed + time;
  kept_.elapsed = std::max(kept_.elapsed, std::min(end, Sleep::kLongest));
}

void Kernel::wake(int thread, unsigned sleepers) {
  state_.request(thread).result = static_cast<unsigned>(std::popcount(sleepers));
  for (int other = 0; other < kThreads; ++other) {
    if ((sleepers >> other) % 2 == 0) continue;
    state_.request(other).result = Sleep::kWoken;
    state_.memory->wake(thread, other);
    state_.memory->changed = true;
  }
}

void Kernel::read_clock(int thread, std::uint64_t later) {
  Request& request = state_.request(thread);
  kept_.elapsed += later + static_cast<std::uint64_t>(request.operand);
  request.result = kFirstTime + kept_.elapsed;
  request.expected = later;
}

}  // namespace bhat::exploration
