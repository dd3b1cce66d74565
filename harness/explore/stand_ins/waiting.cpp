// Condition variables, futexes, semaphores and calls that are made once.
#include <linux/futex.h>
#include <sys/syscall.h>
#include <threads.h>

#include <cerrno>
#include <climits>

#include "explore/runtime/system_calls.hpp"
#include "explore/stand_ins/locks.hpp"
#include "explore/stand_ins/running_thread.hpp"
#include "explore/stand_ins/table.hpp"

namespace bhat::exploration {
namespace {

using Wait = Patience::Kind;

bool ask_to_sleep(Request request, Patience patience) {
  request.operand |= patience.kind == Wait::until     ? Sleep::kUntil
                     : patience.kind == Wait::lasting ? Sleep::kLasting
                                                      : 0;
  request.expected = patience.time;
  Fiber::ask(request);
  return request.result != Sleep::kTimedOut;
}

// Returns how many it woke.
int wake_up(LibraryCall call, const char* label, const void* queue, std::uint32_t size, int most) {
  Request request{.act = Act::wake,
                  .size = size,
                  .address = const_cast<void*>(queue),
                  .pc = call.pc,
                  .operand = static_cast<Bits>(std::clamp(most, 1, kThreads)),
                  .label = label};
  Fiber::ask(request);
  return static_cast<int>(request.result);
}

int as_system_call(int error) {
  if (error == 0) return 0;
  running_thread.own().error_number = error;
  return -1;
}

// A condition variable's address names its queue. Its own bytes are not used.

int wait_for_condition(LibraryCall call, void* condition, pthread_mutex_t* mutex, Patience patience) {
  if (const int error = unlock_mutex(call, mutex)) return error;
  const bool in_time = sleep_on(call, "wait on", condition, 4, patience);
  lock_mutex(call, mutex);
  return in_time ? 0 : ETIMEDOUT;
}

template <int TimedOut>
int wait_until(void* condition, pthread_mutex_t* mutex, const timespec* deadline) {
  const LibraryCall call = BHAT_THIS_CALL;
  const int error = wait_for_condition(call, condition, mutex, Patience::of(call, Wait::until, deadline));
  return error == ETIMEDOUT ? TimedOut : error;
}

int wait_by_clock(void* condition, pthread_mutex_t* mutex, clockid_t /*clock*/, const timespec* deadline) {
  const LibraryCall call = BHAT_THIS_CALL;
  return wait_for_condition(call, condition, mutex, Patience::of(call, Wait::until, deadline));
}

// A unique_lock starts with a pointer to its mutex. libc++ gives a deadline in nanoseconds.
template <Wait Kind>
void wait_with_lock(void* condition, pthread_mutex_t** lock, std::uint64_t deadline) {
  const LibraryCall call = BHAT_THIS_CALL;
  wait_for_condition(
      call, condition, call.get(*lock),
      Kind == Wait::until && deadline < Sleep::kLongest ? Patience{Kind, deadline} : Patience{});
}

template <int Most>
int notify(void* condition) {
  wake_up(BHAT_THIS_CALL, Most == 1 ? "notify one on" : "notify all on", condition, 4, Most);
  return 0;
}

// The kernel has a full barrier on each side.
long futex(LibraryCall call, void* word, int operation, std::uint32_t value, const timespec* time,
           std::uint32_t bits) {
  operation &= FUTEX_CMD_MASK;
  const bool has_bits = operation == FUTEX_WAIT_BITSET || operation == FUTEX_WAKE_BITSET;
  if (has_bits ? bits != FUTEX_BITSET_MATCH_ANY : operation != FUTEX_WAIT && operation != FUTEX_WAKE)
    call.refuse("futex, for other than a plain wait or wake");
  Request barrier{.act = Act::fence, .order = Order::seq_cst, .pc = call.pc, .label = "fence"};
  Fiber::ask(barrier);
  if (operation == FUTEX_WAKE || operation == FUTEX_WAKE_BITSET)
    return wake_up(call, "futex wake on", word, 0, static_cast<int>(value));
  const Patience patience = Patience::of(call, has_bits ? Wait::until : Wait::lasting, time);
  if (call.atomic("futex checks", Act::load, word, Order::relaxed) != value) return as_system_call(EAGAIN);
  return as_system_call(sleep_on(call, "futex wait on", word, 0, patience) ? 0 : ETIMEDOUT);
}

// On Linux, the integers and pointers of a variadic call are passed as those of any other.
long system_call(long number, void* word, int operation, std::uint32_t value, const timespec* time,
                 void* /*other*/, std::uint32_t bits) {
  if (number == SYS_gettid) return running_thread.identity() + 1;
  if (number == SYS_sched_yield) return 0;
  if (number != SYS_futex) BHAT_THIS_CALL.refuse("syscall, for other than a futex");
  return futex(BHAT_THIS_CALL, word, operation, value, time, bits);
}

// A semaphore's count is its first 4 bytes.
int take_one(LibraryCall call, void* semaphore, Patience patience) {
  for (std::uint32_t guess = 1;;) {
    const std::uint32_t seen =
        call.atomic("take from", Act::cas, semaphore, Order::acquire, guess - 1, guess);
    if (seen == guess) return 0;
    guess = std::max(seen, 1U);
    if (const int error = seen == 0 ? wait_to_retry(call, semaphore, patience) : 0)
      return as_system_call(error == EBUSY ? EAGAIN : error);
  }
}

int take_until(void* semaphore, const timespec* deadline) {
  return take_one(BHAT_THIS_CALL, semaphore, Patience::of(BHAT_THIS_CALL, Wait::until, deadline));
}

int take_by_clock(void* semaphore, clockid_t /*clock*/, const timespec* deadline) {
  return take_one(BHAT_THIS_CALL, semaphore, Patience::of(BHAT_THIS_CALL, Wait::until, deadline));
}

int count_of_semaphore(void* semaphore, int* out) {
  const LibraryCall call = BHAT_THIS_CALL;
  call.set(*out, static_cast<int>(call.atomic("check", Act::load, semaphore, Order::relaxed)));
  return 0;
}

// If the function throws, the next caller tries again. glibc marks a flag as done in the same way.
int run_once(void* flag, void (*function)()) {
  constexpr std::uint32_t kRunning = 1;
  constexpr std::uint32_t kDone = 2;
  const LibraryCall call = BHAT_THIS_CALL;
  do {
    if (call.atomic("call_once checks", Act::load, flag, Order::acquire) == kDone) return 0;
  } while (call.atomic("lock", Act::cas, flag, Order::acquire, kRunning) != 0);
  try {
    function();
  } catch (...) {
    call.atomic("unlock", Act::exchange, flag, Order::release, 0);
    throw;
  }
  call.atomic("initialise", Act::exchange, flag, Order::release, kDone);
  return 0;
}

}  // namespace

Patience Patience::of(LibraryCall call, Kind kind, const timespec* time) {
  if (time == nullptr) return {};
  constexpr std::int64_t kSecond = 1'000'000'000;
  const auto [seconds, nanoseconds] = call.get(*time);
  if (seconds >= static_cast<std::int64_t>(Sleep::kLongest) / kSecond) return {};
  return {kind, static_cast<std::uint64_t>(seconds < 0 ? 0 : seconds * kSecond + nanoseconds)};
}

bool sleep_on(LibraryCall call, const char* label, const void* queue, std::uint32_t size, Patience patience) {
  return ask_to_sleep({.act = Act::sleep,
                       .size = size,
                       .address = const_cast<void*>(queue),
                       .pc = call.pc,
                       .operand = Sleep::kQueued,
                       .label = label},
                      patience);
}

int wait_to_retry(LibraryCall call, const volatile void* lock, Patience patience) {
  if (patience.kind == Wait::none) return EBUSY;
  if (patience.kind == Wait::endless) return 0;
  return ask_to_sleep(
             {.act = Act::sleep, .address = const_cast<void*>(lock), .pc = call.pc, .label = "wait for"},
             patience)
             ? 0
             : ETIMEDOUT;
}

void add_waiting(StandIns& table) {
  table.add(+[](void* condition,
                pthread_mutex_t* mutex) { return wait_for_condition(BHAT_THIS_CALL, condition, mutex, {}); },
            {"pthread_cond_wait", "cnd_wait"});
  table.add(wait_until<ETIMEDOUT>, {"pthread_cond_timedwait"});
  table.add(wait_until<thrd_timedout>, {"cnd_timedwait"});
  table.add(wait_by_clock, {"pthread_cond_clockwait"});
  table.add(wait_with_lock<Wait::endless>, {"std::condition_variable::wait"});
  table.add(wait_with_lock<Wait::until>, {"std::condition_variable::__do_timed_wait"});
  table.add(notify<1>, {"pthread_cond_signal", "cnd_signal", "std::condition_variable::notify_one"});
  table.add(notify<INT_MAX>,
            {"pthread_cond_broadcast", "cnd_broadcast", "std::condition_variable::notify_all"});
  table.ignore({"pthread_cond_init", "pthread_cond_destroy", "cnd_init", "cnd_destroy",
                "std::condition_variable::condition_variable", "std::condition_variable::~condition_variable",
                "pthread_condattr_init", "pthread_condattr_setclock", "pthread_condattr_setpshared",
                "pthread_condattr_destroy"});

  table.add(system_call, {"syscall"});

  table.add(+[](std::uint32_t* semaphore, int /*shared*/,
                std::uint32_t count) { return BHAT_THIS_CALL.set(*semaphore, count), 0; },
            {"sem_init"});
  table.add(
      +[](void* semaphore) {
        return BHAT_THIS_CALL.atomic("post", Act::add, semaphore, Order::release, 1), 0;
      },
      {"sem_post"});
  table.add(+[](void* semaphore) { return take_one(BHAT_THIS_CALL, semaphore, {}); }, {"sem_wait"});
  table.add(+[](void* semaphore) { return take_one(BHAT_THIS_CALL, semaphore, Patience::none()); },
            {"sem_trywait"});
  table.add(take_until, {"sem_timedwait"});
  table.add(take_by_clock, {"sem_clockwait"});
  table.add(count_of_semaphore, {"sem_getvalue"});
  table.ignore({"sem_destroy"});

  table.add(run_once, {"pthread_once", "call_once"});
}

}  // namespace bhat::exploration
