#include "explore/runtime/stand_ins.hpp"

#include <dlfcn.h>
#include <pthread.h>

#include <algorithm>
#include <cerrno>
#include <map>
#include <set>
#include <string_view>
#include <utility>

#include "explore/runtime/fiber.hpp"

// Where the subject called from. Each function that uses it is called by the subject directly.
#define BHAT_CALLER __builtin_return_address(0)

namespace bhat::exploration {
namespace {

int running_thread = 0;
std::byte* running_thread_locals = nullptr;

void announce(Act act, const void* address, std::size_t size, const void* pc, abi::Writer writer = {}) {
  Request request{.act = act,
                  .writer = writer,
                  .size = static_cast<std::uint32_t>(size),
                  .address = const_cast<void*>(address),
                  .pc = pc};
  if (size > 0) Fiber::ask(request);
}

void tell(Act act, const char* label, const void* pc) {
  Request request{.act = act, .pc = pc, .label = label};
  Fiber::ask(request);
}

void* copy_memory(void* to, const void* from, std::size_t size) {
  announce(Act::write, to, size, BHAT_CALLER, abi::Writer::memcpy);
  announce(Act::read, from, size, BHAT_CALLER);
  return std::memmove(to, from, size);
}

void* set_memory(void* to, int byte, std::size_t size) {
  announce(Act::write, to, size, BHAT_CALLER, abi::Writer::memset);
  return std::memset(to, byte, size);
}

int compare_memory(const void* a, const void* b, std::size_t size) {
  void* copy = __builtin_alloca(size);
  announce(Act::read, a, size, BHAT_CALLER);
  std::memcpy(copy, a, size);
  announce(Act::read, b, size, BHAT_CALLER);
  return std::memcmp(copy, b, size);
}

// Memory.

void* allocate_for(const void* pc, std::size_t size, std::size_t alignment) {
  Request request{
      .act = Act::allocate, .pc = pc, .operand = std::max<std::size_t>(size, 1), .expected = alignment};
  Fiber::ask(request);
  return request.address;
}

void* allocate(std::size_t size) { return allocate_for(BHAT_CALLER, size, 16); }
void* allocate_aligned(std::size_t size, std::size_t alignment) {
  return allocate_for(BHAT_CALLER, size, alignment);
}
void* aligned_allocate(std::size_t alignment, std::size_t size) {
  return allocate_for(BHAT_CALLER, size, alignment);
}

void* allocate_zeroed(std::size_t count, std::size_t size) {
  void* block = allocate_for(BHAT_CALLER, count * size, 16);
  announce(Act::write, block, count * size, BHAT_CALLER, abi::Writer::memset);
  return std::memset(block, 0, count * size);
}

int allocate_into(void** out, std::size_t alignment, std::size_t size) {
  void* block = allocate_for(BHAT_CALLER, size, alignment);
  announce(Act::write, static_cast<void*>(out), sizeof block, BHAT_CALLER, abi::Writer::memset);
  *out = block;
  return 0;
}

void release(void* block) {
  Request request{.act = Act::release, .address = block, .pc = BHAT_CALLER};
  if (block != nullptr) Fiber::ask(request);
}

// Locks. Each is the first 4 bytes of its object, and waiting is spinning, which the search sees through.

bool change(const void* pc, volatile void* lock, Act act, Order order, std::uint32_t operand,
            const char* label, std::uint32_t* seen = nullptr) {
  Request request{.act = act,
                  .order = order,
                  .size = 4,
                  .address = const_cast<void*>(lock),
                  .pc = pc,
                  .operand = operand,
                  .expected = seen != nullptr ? *seen : 0,
                  .label = label};
  Fiber::ask(request);
  if (seen != nullptr) *seen = static_cast<std::uint32_t>(request.result);
  return request.wrote != 0;
}

constexpr std::uint32_t kOneHold = 0x100;  // Below it, one more than the thread that holds a mutex.
constexpr std::uint32_t kWriteLocked = ~std::uint32_t{0};

bool is_recursive(const pthread_mutex_t* mutex) {
  return (mutex->__data.__kind & 3) == PTHREAD_MUTEX_RECURSIVE;
}

bool try_mutex(const void* pc, pthread_mutex_t* mutex) {
  std::uint32_t seen = 0;
  if (change(pc, mutex, Act::cas, Order::acquire, kOneHold + running_thread + 1, "lock", &seen)) return true;
  return seen % kOneHold == running_thread + 1U && is_recursive(mutex) &&
         change(pc, mutex, Act::add, Order::relaxed, kOneHold, "lock");
}

int lock_mutex(pthread_mutex_t* mutex) {
  while (!try_mutex(BHAT_CALLER, mutex)) {
  }
  return 0;
}

int try_lock_mutex(pthread_mutex_t* mutex) { return try_mutex(BHAT_CALLER, mutex) ? 0 : EBUSY; }

int unlock_mutex(pthread_mutex_t* mutex) {
  std::uint32_t seen = kOneHold + running_thread + 1;
  if (change(BHAT_CALLER, mutex, Act::cas, Order::release, 0, "unlock", &seen)) return 0;
  const bool nested = seen % kOneHold == running_thread + 1U;
  change(BHAT_CALLER, mutex, nested ? Act::subtract : Act::exchange, Order::release, nested ? kOneHold : 0,
         "unlock");
  return 0;
}

template <bool Waits>
int lock_alone(void* lock) {
  while (!change(BHAT_CALLER, lock, Act::cas, Order::acquire, kWriteLocked, "lock")) {
    if (!Waits) return EBUSY;
  }
  return 0;
}

// glibc's own pthread_spin_init, which a static initialiser calls, marks a spin lock as free with 1 on
// x86-64.
template <bool Waits, bool Shared>
int lock_unless_held(void* lock) {
  for (std::uint32_t seen = 0; !change(BHAT_CALLER, lock, Act::cas, Order::acquire,
                                       Shared ? seen + 1 : kWriteLocked, Shared ? "share" : "lock", &seen);) {
    if (seen == kWriteLocked && !Waits) return EBUSY;
    if (seen == kWriteLocked) seen = 0;
  }
  return 0;
}

int unlock_either(void* lock) {
  for (std::uint32_t seen = kWriteLocked; !change(BHAT_CALLER, lock, Act::cas, Order::release,
                                                  seen == kWriteLocked ? 0 : seen - 1, "unlock", &seen);) {
  }
  return 0;
}

int clear_lock(void* lock) {
  announce(Act::write, lock, 4, BHAT_CALLER, abi::Writer::memset);
  std::memset(lock, 0, 4);
  return 0;
}

// A local static's guard: its first byte says that it is made, and its second word is a lock.
int begin_static(std::uint32_t* guard) {
  while (!change(BHAT_CALLER, guard + 1, Act::cas, Order::acquire, 1, "lock")) {
  }
  Request made{.act = Act::load, .size = 1, .address = guard, .pc = BHAT_CALLER};
  Fiber::ask(made);
  if (made.result != 0) change(BHAT_CALLER, guard + 1, Act::exchange, Order::release, 0, "unlock");
  return made.result == 0 ? 1 : 0;
}

void end_static(std::uint32_t* guard) {
  Request made{.act = Act::store,
               .order = Order::release,
               .size = 1,
               .address = guard,
               .pc = BHAT_CALLER,
               .operand = 1,
               .label = "initialise"};
  Fiber::ask(made);
  change(BHAT_CALLER, guard + 1, Act::exchange, Order::release, 0, "unlock");
}

// The rest.

long nothing() { return 0; }
int skip_thread_local_destructor() {
  tell(Act::approximate, "thread-local-destructor", BHAT_CALLER);
  return 0;
}
pthread_t own_thread() { return running_thread + 1; }
void* thread_local_at(const std::size_t* module_and_offset) {
  return running_thread_locals + module_and_offset[1];
}
void give_up() { tell(Act::crash, "abort", BHAT_CALLER); }
void fail_assertion() { tell(Act::crash, "a failed assertion", BHAT_CALLER); }

// One for each function that is refused, since it must know its own name.
std::array<const char*, 128> refused_names;
std::size_t refused_count = 0;

template <std::size_t Index>
void refuse() {
  tell(Act::refuse, refused_names[Index], BHAT_CALLER);
}

template <std::size_t... Index>
void* refusal_of(const char* name, std::index_sequence<Index...> /*all*/) {
  constexpr std::array kRefusals{&refuse<Index>...};
  const std::size_t at = std::min(refused_count++, kRefusals.size() - 1);
  refused_names[at] = at + 1 < kRefusals.size() ? name : "another library";
  return reinterpret_cast<void*>(kRefusals[at]);
}

const std::map<std::string_view, void*>& models() {
  static const auto all = [] {
    std::map<std::string_view, void*> table;
    const auto add = [&](auto* model, std::initializer_list<std::string_view> names) {
      for (const std::string_view name : names) table[name] = reinterpret_cast<void*>(model);
    };
    add(copy_memory, {"memcpy", "memmove"});
    add(set_memory, {"memset"});
    add(compare_memory, {"memcmp", "bcmp"});
    add(allocate, {"malloc", "_Znwm", "_Znam", "_ZnwmRKSt9nothrow_t", "_ZnamRKSt9nothrow_t"});
    add(allocate_aligned, {"_ZnwmSt11align_val_t", "_ZnamSt11align_val_t"});
    add(aligned_allocate, {"aligned_alloc", "memalign"});
    add(allocate_zeroed, {"calloc"});
    add(allocate_into, {"posix_memalign"});
    add(release, {"free", "_ZdlPv", "_ZdaPv", "_ZdlPvm", "_ZdaPvm", "_ZdlPvSt11align_val_t",
                  "_ZdaPvSt11align_val_t", "_ZdlPvmSt11align_val_t", "_ZdaPvmSt11align_val_t"});
    add(lock_mutex, {"pthread_mutex_lock"});
    add(try_lock_mutex, {"pthread_mutex_trylock"});
    add(unlock_mutex, {"pthread_mutex_unlock"});
    add(lock_alone<true>, {"pthread_rwlock_wrlock"});
    add(lock_alone<false>, {"pthread_rwlock_trywrlock"});
    add(lock_unless_held<true, true>, {"pthread_rwlock_rdlock"});
    add(lock_unless_held<false, true>, {"pthread_rwlock_tryrdlock"});
    add(lock_unless_held<true, false>, {"pthread_spin_lock"});
    add(lock_unless_held<false, false>, {"pthread_spin_trylock"});
    add(unlock_either, {"pthread_rwlock_unlock", "pthread_spin_unlock"});
    add(clear_lock, {"pthread_spin_init"});
    add(begin_static, {"__cxa_guard_acquire"});
    add(end_static, {"__cxa_guard_release"});
    add(skip_thread_local_destructor, {"__cxa_thread_atexit"});
    add(own_thread, {"pthread_self"});
    add(thread_local_at, {"__tls_get_addr"});
    add(give_up, {"abort", "_ZSt9terminatev", "__stack_chk_fail", "__cxa_pure_virtual"});
    add(fail_assertion, {"__assert_fail", "_ZSt21__glibcxx_assert_failPKciS0_S0_"});
    add(nothing, {"sched_yield", "nanosleep", "clock_nanosleep", "usleep", "thrd_yield", "__cxa_atexit",
                  "pthread_mutex_destroy", "pthread_rwlock_destroy", "pthread_spin_destroy", "printf",
                  "fprintf", "puts", "fputs", "putchar", "fflush"});
    return table;
  }();
  return all;
}

// They keep no state, and touch no memory that threads are likely to be changing.
bool is_harmless(std::string_view name, void* real) {
  static const std::set<std::string_view> names{"strlen",
                                                "strcmp",
                                                "strncmp",
                                                "getenv",
                                                "sysconf",
                                                "__errno_location",
                                                "__atomic_is_lock_free",
                                                "__cxa_finalize",
                                                "pthread_mutex_init",
                                                "pthread_mutexattr_init",
                                                "pthread_mutexattr_settype",
                                                "pthread_mutexattr_setprotocol",
                                                "pthread_mutexattr_destroy",
                                                "pthread_rwlock_init",
                                                "__gxx_personality_v0",
                                                "__gcc_personality_v0",
                                                "__popcountdi2"};
  Dl_info found{};
  return names.contains(name) ||
         (dladdr(real, &found) != 0 &&
          std::string_view(found.dli_fname).find("/libm.so") != std::string_view::npos);
}

}  // namespace

void* stand_in_for(const char* name, void* real) {
  if (const auto model = models().find(name); model != models().end()) return model->second;
  return is_harmless(name, real) ? nullptr
                                 : refusal_of(name, std::make_index_sequence<refused_names.size()>());
}

void set_current_thread(int thread, std::byte* thread_locals) {
  running_thread = thread;
  running_thread_locals = thread_locals;
}

}  // namespace bhat::exploration
