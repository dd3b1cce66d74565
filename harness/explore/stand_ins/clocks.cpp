// All clocks are one. Sleeping lets no other thread run that could not run anyway, so it only moves that
// clock.
#include <sys/time.h>

#include <utility>

#include "explore/stand_ins/locks.hpp"
#include "explore/stand_ins/running_thread.hpp"
#include "explore/stand_ins/table.hpp"

namespace bhat::exploration {
namespace {

constexpr std::int64_t kNanosecondsInASecond = 1'000'000'000;

std::int64_t read_clock(LibraryCall call) {
  Request request{.act = Act::clock, .pc = call.pc};
  for (int thread = 0; thread < kThreads; ++thread)
    request.operand =
        std::max<Bits>(request.operand, std::exchange(running_thread.arena->library_state(thread).slept, 0));
  running_thread.common().clock_was_read = 1;
  Fiber::ask(request);
  return static_cast<std::int64_t>(request.result);
}

template <std::int64_t Unit>
std::int64_t now_in() {
  return read_clock(BHAT_THIS_CALL) / Unit;
}

int now_as_timespec(clockid_t /*clock*/, timespec* out) {
  const std::int64_t now = read_clock(BHAT_THIS_CALL);
  BHAT_THIS_CALL.set(*out, {now / kNanosecondsInASecond, now % kNanosecondsInASecond});
  return 0;
}

int now_as_timeval(timeval* out) {
  const std::int64_t now = read_clock(BHAT_THIS_CALL);
  BHAT_THIS_CALL.set(*out, {now / kNanosecondsInASecond, now % kNanosecondsInASecond / 1000});
  return 0;
}

std::time_t now_in_seconds(std::time_t* out) {
  const std::time_t now = read_clock(BHAT_THIS_CALL) / kNanosecondsInASecond;
  if (out != nullptr) BHAT_THIS_CALL.set(*out, now);
  return now;
}

// Until a clock is read it makes no difference, and a loop that sleeps can come back to the same state.
int note_sleep(std::uint64_t nanoseconds) {
  if (running_thread.common().clock_was_read != 0) running_thread.own().slept += nanoseconds;
  return 0;
}

int sleep_lasting(const timespec* time) {
  return note_sleep(Patience::of(BHAT_THIS_CALL, Patience::Kind::lasting, time).time);
}

int sleep_by_clock(clockid_t /*clock*/, int flags, const timespec* time) {
  const std::uint64_t asked = Patience::of(BHAT_THIS_CALL, Patience::Kind::lasting, time).time;
  const std::uint64_t from = flags == TIMER_ABSTIME ? read_clock(BHAT_THIS_CALL) : 0;
  return note_sleep(asked - std::min(asked, from));
}

int poll_nothing(void* /*files*/, unsigned long count, int milliseconds) {
  if (count != 0 || milliseconds < 0) BHAT_THIS_CALL.refuse("poll, for other than a sleep");
  return note_sleep(static_cast<std::uint64_t>(milliseconds) * 1'000'000);
}

}  // namespace

void add_clocks(StandIns& table) {
  table.add(now_in<1>, {"std::chrono::steady_clock::now", "std::chrono::system_clock::now"});
  table.add(now_in<1000>, {"std::__1::chrono::system_clock::now()"});
  table.add(now_as_timespec, {"clock_gettime"});
  table.add(now_as_timeval, {"gettimeofday"});
  table.add(now_in_seconds, {"time"});
  table.add(sleep_lasting, {"nanosleep", "thrd_sleep"});
  table.add(sleep_by_clock, {"clock_nanosleep"});
  table.add(+[](std::uint32_t microseconds) { return note_sleep(std::uint64_t{microseconds} * 1000); },
            {"usleep"});
  table.add(+[](std::uint32_t seconds) { return note_sleep(std::uint64_t{seconds} * kNanosecondsInASecond); },
            {"sleep"});
  table.add(+[](const std::uint64_t* time) { note_sleep(BHAT_THIS_CALL.get(*time)); },
            {"std::this_thread::sleep_for"});
  table.add(poll_nothing, {"poll"});
  table.ignore({"sched_yield", "thrd_yield", "pthread_yield"});
}

}  // namespace bhat::exploration
