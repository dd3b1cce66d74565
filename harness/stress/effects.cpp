#include "stress/effects.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <optional>
#include <utility>

#include "loading/modules.hpp"
#include "stress/stressors.hpp"

namespace bhat::stress {
namespace {

class EffectWatcher final : public CallWatcher {
 public:
  explicit EffectWatcher(RoundThread& self) : effects_(self.round().findings.effects[self.writes() ? 0 : 1]) {
    watch_the_kernel();
  }
  EffectWatcher(const EffectWatcher&) = delete;
  EffectWatcher& operator=(const EffectWatcher&) = delete;
  ~EffectWatcher() override {
    prctl(PR_SET_SYSCALL_USER_DISPATCH, PR_SYS_DISPATCH_OFF, 0, 0, 0);
    effects_.operations += operations_;
  }

  bool before() override {
    current = this;
    // The loader gives a thread its thread_local variables when it first uses one, which is no doing of the
    // subject's.
    if (operations_++ == 0 || !effects_.kernel_watched) return false;
    put_off_signals();
    selector_ = SYSCALL_DISPATCH_FILTER_BLOCK;
    return false;
  }
  void after() override {
    const bool unseen =
        std::exchange(selector_, SYSCALL_DISPATCH_FILTER_ALLOW) == SYSCALL_DISPATCH_FILTER_BLOCK;
    if (unseen) pthread_sigmask(SIG_SETMASK, &own_mask_, nullptr);
    current = nullptr;
  }

  // With `context`, from a signal handler.
  static void note(Effect effect, std::string_view how, const void* context = nullptr) {
    if (current == nullptr) return;
    Effects::Seen& seen = current->effects_.seen[static_cast<std::size_t>(effect)];
    if (seen.times++ > 0) return;
    EffectWatcher* self = std::exchange(current, nullptr);
    const char selector = std::exchange(self->selector_, SYSCALL_DISPATCH_FILTER_ALLOW);
    seen.how.set(how);
    seen.stack =
        context != nullptr ? recording::Stack::interrupted(context) : recording::Stack::of_this_thread();
    self->selector_ = selector;
    current = self;
  }

 private:
  // Until the operation's end or its first system call. A handler, such as a profiler's, returns by one.
  void put_off_signals() {
    sigset_t others;
    sigfillset(&others);
    for (const int number : {SIGSYS, SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, stack_signal()})
      sigdelset(&others, number);
    pthread_sigmask(SIG_SETMASK, &others, &own_mask_);
  }

#if defined(__x86_64__)
  // Linux 5.11 and later turn a system call into SIGSYS while the selector says so. The call is then made
  // again, so only an operation's first is seen.
  static void on_system_call(int number, siginfo_t* info, void* context) {
    constexpr int kUserDispatch = 2;
    if (info->si_code != kUserDispatch || current == nullptr) {
      std::signal(number, SIG_DFL);
      std::raise(number);
      return;
    }
    current->selector_ = SYSCALL_DISPATCH_FILTER_ALLOW;
    auto& interrupted = *static_cast<ucontext_t*>(context);
    interrupted.uc_mcontext.gregs[REG_RIP] -= 2;
    std::memcpy(&interrupted.uc_sigmask, &current->own_mask_,
                sizeof(std::uint64_t));  // The kernel's is that short.
    std::array<char, 40> text{};
    const int call = info->si_syscall;
    fmt::format_to_n(text.data(), text.size() - 1, "system call {}", call);
    note(Effect::enters_the_kernel,
         call == SYS_futex         ? "futex"
         : call == SYS_sched_yield ? "sched_yield"
                                   : text.data(),
         context);
  }

  void watch_the_kernel() {
    handle_signal(SIGSYS, on_system_call);
    if (prctl(PR_SET_SYSCALL_USER_DISPATCH, PR_SYS_DISPATCH_ON, 0, 0, &selector_) == 0)
      effects_.kernel_watched = true;
  }
#else
  void watch_the_kernel() {}
#endif

  static inline thread_local EffectWatcher* current = nullptr;  // During an operation.

  Effects& effects_;
  std::uint64_t operations_ = 0;
  sigset_t own_mask_{};
  volatile char selector_ = SYSCALL_DISPATCH_FILTER_ALLOW;
};

struct Watched {
  std::string_view name;
  Effect effect;
};

// None of these takes more than four arguments, or any but words. To try a lock does not wait.
std::optional<Watched> watched_as(std::string_view symbol) {
  for (const std::string_view name : {"malloc", "calloc", "realloc", "reallocarray", "free", "aligned_alloc",
                                      "memalign", "posix_memalign"}) {
    if (symbol == name) return Watched{name, Effect::allocates};
  }
  if (symbol.starts_with("_Znw") || symbol.starts_with("_Zna")) return Watched{"new", Effect::allocates};
  if (symbol.starts_with("_ZdlPv") || symbol.starts_with("_ZdaPv"))
    return Watched{"delete", Effect::allocates};
  for (const std::string_view name :
       {"pthread_mutex_lock", "pthread_mutex_timedlock", "pthread_mutex_clocklock", "pthread_rwlock_rdlock",
        "pthread_rwlock_wrlock", "pthread_spin_lock", "pthread_rwlock_timedrdlock",
        "pthread_rwlock_timedwrlock", "pthread_rwlock_clockrdlock", "pthread_rwlock_clockwrlock", "mtx_lock",
        "mtx_timedlock", "sem_wait", "sem_timedwait", "sem_clockwait"}) {
    if (symbol == name) return Watched{name, Effect::locks};
  }
  return std::nullopt;
}

using Function = void* (*)(void*, void*, void*, void*);
constexpr std::size_t kMostDiverted = 64;

struct Diverted {
  Watched what;
  void* real;
};
// Entries never change, since a thread of the subject's own may be in one at any time.
std::array<Diverted, kMostDiverted> diverted;
std::size_t diverted_count = 0;

template <std::size_t Index>
void* stand_in(void* a, void* b, void* c, void* d) {
  EffectWatcher::note(diverted[Index].what.effect, diverted[Index].what.name);
  return reinterpret_cast<Function>(diverted[Index].real)(a, b, c, d);
}

// Null if there are none left.
void* stand_in_for(Watched what, void* real) {
  constexpr auto kStandIns = []<std::size_t... Index>(std::index_sequence<Index...>) {
    return std::array<Function, kMostDiverted>{stand_in<Index>...};
  }
  (std::make_index_sequence<kMostDiverted>());
  const auto index = static_cast<std::size_t>(
      std::ranges::find(diverted.begin(), diverted.begin() + diverted_count, real, &Diverted::real) -
      diverted.begin());
  if (index == kMostDiverted) return nullptr;
  if (index == diverted_count) diverted[diverted_count++] = {what, real};
  return reinterpret_cast<void*>(kStandIns[index]);
}

}  // namespace

DivertedImports::DivertedImports() {
  for (const loading::Module& module : loading::loaded_modules()) {
    loading::for_each_import(module.base, module.dynamic, [&](const char* name, void** slot) {
      const std::optional<Watched> what = watched_as(name);
      // A slot that points into its own library has yet to be bound, and will be by the next such round.
      if (!what || *slot == nullptr || module.holds(reinterpret_cast<std::uintptr_t>(*slot))) return;
      if (void* stand_in = stand_in_for(*what, *slot); stand_in != nullptr && loading::make_writable(slot))
        slots_.emplace_back(slot, std::exchange(*slot, stand_in));
    });
  }
}

DivertedImports::~DivertedImports() {
  for (const auto& [slot, real] : slots_) *slot = real;
}

void run_effects(RoundThread& self) {
  EffectWatcher watcher(self);
  self.watch_calls(&watcher);
  for (; self.running(); self.count(Deed::watched)) {
    self.run_paced_burst();
    if (self.shares_cpu() && self.random().one_in(8)) sched_yield();
  }
  self.watch_calls(nullptr);
}

}  // namespace bhat::stress
