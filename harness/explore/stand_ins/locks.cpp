// A lock is the first 4 bytes of its object, and waiting for one is spinning, which the search sees through.
#include "explore/stand_ins/locks.hpp"

#include <threads.h>

#include <cerrno>
#include <utility>

#include "explore/stand_ins/running_thread.hpp"
#include "explore/stand_ins/table.hpp"

namespace bhat::exploration {
namespace {

constexpr std::uint32_t kOneHold = 0x100;  // Below it, one more than the thread that holds a mutex.
constexpr std::uint32_t kWriteLocked = ~std::uint32_t{0};

std::uint32_t held_once() { return kOneHold + running_thread.number + 1; }
bool is_own(std::uint32_t word) { return word % kOneHold == running_thread.number + 1U; }
int type_of(LibraryCall call, const pthread_mutex_t* mutex) { return call.get(mutex->__data.__kind) & 3; }

int lock_alone(LibraryCall call, void* lock, Patience patience) {
  while (call.atomic("lock", Act::cas, lock, Order::acquire, kWriteLocked) != 0) {
    if (const int error = wait_to_retry(call, lock, patience)) return error;
  }
  return 0;
}

// Whatever else the word holds counts as free: glibc's own pthread_spin_init, which a static initialiser
// calls, puts 1 there on x86-64.
template <bool Shared>
int lock_unless_held(LibraryCall call, void* lock, Patience patience) {
  for (std::uint32_t guess = 0;;) {
    const std::uint32_t seen = call.atomic(Shared ? "share" : "lock", Act::cas, lock, Order::acquire,
                                           Shared ? guess + 1 : kWriteLocked, guess);
    if (seen == guess) return 0;
    guess = seen == kWriteLocked ? 0 : seen;
    if (const int error = seen == kWriteLocked ? wait_to_retry(call, lock, patience) : 0) return error;
  }
}

int unlock_either(LibraryCall call, void* lock) {
  for (std::uint32_t guess = kWriteLocked;;) {
    const std::uint32_t seen =
        call.atomic("unlock", Act::cas, lock, Order::release, guess == kWriteLocked ? 0 : guess - 1, guess);
    if (std::exchange(guess, seen) == seen) return 0;
  }
}

int lock_any_mutex(LibraryCall call, void* mutex, Patience patience) {
  return lock_mutex(call, static_cast<pthread_mutex_t*>(mutex), patience);
}

// The forms that each way of locking has.
using Locking = int (*)(LibraryCall, void* lock, Patience);

template <Locking Lock>
int lock_now(void* lock) {
  return Lock(BHAT_THIS_CALL, lock, {});
}

template <Locking Lock>
int try_lock(void* lock) {
  return Lock(BHAT_THIS_CALL, lock, Patience::none());
}

template <Locking Lock>
bool has_locked(void* lock) {
  return Lock(BHAT_THIS_CALL, lock, Patience::none()) == 0;
}

template <Locking Lock>
int lock_until(void* lock, const timespec* deadline) {
  return Lock(BHAT_THIS_CALL, lock, Patience::of(BHAT_THIS_CALL, Patience::Kind::until, deadline));
}

template <Locking Lock>
int lock_by_clock(void* lock, clockid_t /*clock*/, const timespec* deadline) {
  return Lock(BHAT_THIS_CALL, lock, Patience::of(BHAT_THIS_CALL, Patience::Kind::until, deadline));
}

void make_mutex(LibraryCall call, pthread_mutex_t* mutex, int type) {
  call.fill(mutex, 0, sizeof(pthread_mutex_t));
  call.set(mutex->__data.__kind, type);
}

// Only the type of a mutex makes a difference here, so that is all that its attributes hold.
int init_mutex(pthread_mutex_t* mutex, const int* attributes) {
  make_mutex(BHAT_THIS_CALL, mutex, attributes != nullptr ? BHAT_THIS_CALL.get(*attributes) & 3 : 0);
  return 0;
}

int clear_word(void* word) {
  BHAT_THIS_CALL.fill(word, 0, 4);
  return 0;
}

// For the atomic functions on a shared_ptr. An address has the same offset in its page in every process.
std::uint8_t lock_number_of(const void* pointer) {
  return static_cast<std::uint8_t>(reinterpret_cast<std::uintptr_t>(pointer) % 4096 / 16 %
                                   running_thread.common().pointer_locks.size());
}

void lock_pointers(LibraryCall call, std::uint8_t* numbers, const void* one, const void* other) {
  auto& locks = running_thread.common().pointer_locks;
  numbers[0] = std::min(lock_number_of(one), lock_number_of(other));
  numbers[1] = std::max(lock_number_of(one), lock_number_of(other));
  lock_alone(call, &locks[numbers[0]], {});
  if (numbers[1] != numbers[0]) lock_alone(call, &locks[numbers[1]], {});
}

void unlock_pointers(const std::uint8_t* numbers) {
  auto& locks = running_thread.common().pointer_locks;
  unlock_either(BHAT_THIS_CALL, &locks[numbers[0]]);
  if (numbers[1] != numbers[0]) unlock_either(BHAT_THIS_CALL, &locks[numbers[1]]);
}

// A local static's guard: its first byte says that it is made, and its second word is a lock.
int begin_static(std::uint32_t* guard) {
  const LibraryCall call = BHAT_THIS_CALL;
  lock_alone(call, guard + 1, {});
  Request made{.act = Act::load, .size = 1, .address = guard, .pc = call.pc, .label = "check"};
  Fiber::ask(made);
  if (made.result != 0) unlock_either(call, guard + 1);
  return made.result == 0 ? 1 : 0;
}

void end_static(std::uint32_t* guard) {
  const LibraryCall call = BHAT_THIS_CALL;
  Request made{.act = Act::store,
               .order = Order::release,
               .size = 1,
               .address = guard,
               .pc = call.pc,
               .operand = 1,
               .label = "initialise"};
  Fiber::ask(made);
  unlock_either(call, guard + 1);
}

void add_mutexes(StandIns& table) {
  table.add(lock_now<lock_any_mutex>,
            {"pthread_mutex_lock", "mtx_lock", "std::mutex::lock", "std::recursive_mutex::lock"});
  table.add(try_lock<lock_any_mutex>, {"pthread_mutex_trylock"});
  table.add(has_locked<lock_any_mutex>, {"std::mutex::try_lock", "std::recursive_mutex::try_lock"});
  table.add(lock_until<lock_any_mutex>, {"pthread_mutex_timedlock"});
  table.add(lock_by_clock<lock_any_mutex>, {"pthread_mutex_clocklock"});
  table.add(+[](pthread_mutex_t* mutex) { return unlock_mutex(BHAT_THIS_CALL, mutex); },
            {"pthread_mutex_unlock", "mtx_unlock", "std::mutex::unlock", "std::recursive_mutex::unlock"});
  table.add(
      +[](pthread_mutex_t* mutex) -> int {
        return lock_mutex(BHAT_THIS_CALL, mutex, Patience::none()) == 0 ? thrd_success : thrd_busy;
      },
      {"mtx_trylock"});
  table.add(
      +[](pthread_mutex_t* mutex, const timespec* deadline) -> int {
        const LibraryCall call = BHAT_THIS_CALL;
        return lock_mutex(call, mutex, Patience::of(call, Patience::Kind::until, deadline)) == 0
                   ? thrd_success
                   : thrd_timedout;
      },
      {"mtx_timedlock"});
  table.add(init_mutex, {"pthread_mutex_init"});
  table.add(+[](pthread_mutex_t* mutex,
                int type) { return make_mutex(BHAT_THIS_CALL, mutex, type & mtx_recursive), 0; },
            {"mtx_init"});
  table.add(+[](pthread_mutex_t* mutex) { make_mutex(BHAT_THIS_CALL, mutex, PTHREAD_MUTEX_RECURSIVE); },
            {"std::recursive_mutex::recursive_mutex"});
  table.add(clear_word, {"pthread_mutexattr_init"});
  table.add(+[](int* attributes, int type) { return BHAT_THIS_CALL.set(*attributes, type), 0; },
            {"pthread_mutexattr_settype"});
  table.ignore({"pthread_mutex_destroy", "mtx_destroy", "std::mutex::~mutex",
                "std::recursive_mutex::~recursive_mutex", "pthread_mutexattr_setprotocol",
                "pthread_mutexattr_setprioceiling", "pthread_mutexattr_setpshared",
                "pthread_mutexattr_setrobust", "pthread_mutexattr_destroy"});
}

}  // namespace

int lock_mutex(LibraryCall call, pthread_mutex_t* mutex, Patience patience) {
  while (const std::uint32_t seen = call.atomic("lock", Act::cas, mutex, Order::acquire, held_once())) {
    const int type = is_own(seen) ? type_of(call, mutex) : PTHREAD_MUTEX_NORMAL;
    if (type == PTHREAD_MUTEX_RECURSIVE)
      return call.atomic("lock", Act::add, mutex, Order::relaxed, kOneHold), 0;
    if (type == PTHREAD_MUTEX_ERRORCHECK && patience.kind != Patience::Kind::none) return EDEADLK;
    if (const int error = wait_to_retry(call, mutex, patience)) return error;
  }
  return 0;
}

int unlock_mutex(LibraryCall call, pthread_mutex_t* mutex) {
  const std::uint32_t seen = call.atomic("unlock", Act::cas, mutex, Order::release, 0, held_once());
  if (seen == held_once()) return 0;
  if (is_own(seen)) return call.atomic("unlock", Act::subtract, mutex, Order::release, kOneHold), 0;
  const int type = type_of(call, mutex);
  if (type == PTHREAD_MUTEX_RECURSIVE || type == PTHREAD_MUTEX_ERRORCHECK) return EPERM;
  call.atomic("unlock", Act::exchange, mutex, Order::release);
  return 0;
}

void add_locks(StandIns& table) {
  add_mutexes(table);
  table.add(lock_now<lock_alone>, {"pthread_rwlock_wrlock", "std::__shared_mutex_base::lock"});
  table.add(try_lock<lock_alone>, {"pthread_rwlock_trywrlock"});
  table.add(has_locked<lock_alone>, {"std::__shared_mutex_base::try_lock"});
  table.add(lock_until<lock_alone>, {"pthread_rwlock_timedwrlock"});
  table.add(lock_by_clock<lock_alone>, {"pthread_rwlock_clockwrlock"});
  table.add(lock_now<lock_unless_held<true>>,
            {"pthread_rwlock_rdlock", "std::__shared_mutex_base::lock_shared"});
  table.add(try_lock<lock_unless_held<true>>, {"pthread_rwlock_tryrdlock"});
  table.add(has_locked<lock_unless_held<true>>, {"std::__shared_mutex_base::try_lock_shared"});
  table.add(lock_until<lock_unless_held<true>>, {"pthread_rwlock_timedrdlock"});
  table.add(lock_by_clock<lock_unless_held<true>>, {"pthread_rwlock_clockrdlock"});
  table.add(lock_now<lock_unless_held<false>>, {"pthread_spin_lock"});
  table.add(try_lock<lock_unless_held<false>>, {"pthread_spin_trylock"});
  table.add(+[](void* lock) { return unlock_either(BHAT_THIS_CALL, lock); },
            {"pthread_rwlock_unlock", "pthread_spin_unlock", "std::__shared_mutex_base::unlock",
             "std::__shared_mutex_base::unlock_shared"});
  table.add(clear_word,
            {"pthread_rwlock_init", "pthread_spin_init", "std::__shared_mutex_base::__shared_mutex_base"});
  table.ignore({"pthread_rwlock_destroy", "pthread_spin_destroy", "pthread_rwlockattr_init",
                "pthread_rwlockattr_setpshared", "pthread_rwlockattr_destroy"});

  table.add(+[](std::uint8_t* numbers, const void* one) { lock_pointers(BHAT_THIS_CALL, numbers, one, one); },
            {"std::_Sp_locker::_Sp_locker(void const*)"});
  table.add(+[](std::uint8_t* numbers, const void* one,
                const void* other) { lock_pointers(BHAT_THIS_CALL, numbers, one, other); },
            {"std::_Sp_locker::_Sp_locker(void const*, void const*)"});
  table.add(unlock_pointers, {"std::_Sp_locker::~_Sp_locker"});
  table.add(begin_static, {"__cxa_guard_acquire"});
  table.add(end_static, {"__cxa_guard_release"});
  table.add(+[](std::uint32_t* guard) { unlock_either(BHAT_THIS_CALL, guard + 1); }, {"__cxa_guard_abort"});
}

}  // namespace bhat::exploration
