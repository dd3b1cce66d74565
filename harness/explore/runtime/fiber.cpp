#include "explore/runtime/fiber.hpp"

#include <boost/context/detail/fcontext.hpp>
#include <sys/time.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <utility>

#include "explore/runtime/stall_watch.hpp"

namespace bhat::exploration {
namespace {

// Boost's fiber class owns its stack and cannot be copied, so this uses the functions beneath it.
namespace context = boost::context::detail;

// The explorer has a process to itself, with one thread.
context::fcontext_t home = nullptr;
Fiber::Body next_body;
Request last_request;
Range running_stack;
const void* running_from = nullptr;
std::atomic<bool> in_fiber = false;
std::atomic<std::uint64_t> resumptions = 0;

// They hold what the explorer left there. Inline assembly's stand-in saves them all on the fiber's stack,
// where they would tell equal states apart.
void clear_scratch_registers() {
#ifdef __x86_64__
  asm volatile(
      ".irp name, eax, ecx, edx, esi, edi, r8d, r9d, r10d, r11d\n xor %%\\name, %%\\name\n .endr\n"
      ".irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n pxor %%xmm\\number, "
      "%%xmm\\number\n .endr"
      :
      :
      : "rax", "rcx", "rdx", "rsi", "rdi", "r8", "r9", "r10", "r11", "xmm0", "xmm1", "xmm2", "xmm3", "xmm4",
        "xmm5", "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15", "cc",
        "memory");
#endif
}

void enter_fiber(context::transfer_t from) {
  home = from.fctx;
  clear_scratch_registers();
  const Fiber::Body body = next_body;
  Request finish{.act = Act::finish, .operand = body()};
  Fiber::ask(finish);
}

// Never to come back: the explorer goes on from an earlier state, or not at all.
void leave_for_good(Act act, const char* label) {
  last_request = {.act = act, .pc = act == Act::stall ? running_from : nullptr, .label = label};
  Fiber::ask(last_request);
}

void on_fatal_signal(int number, siginfo_t* info, void* /*context*/) {
  const std::uintptr_t below =
      reinterpret_cast<std::uintptr_t>(running_stack.start) - reinterpret_cast<std::uintptr_t>(info->si_addr);
  if (in_fiber) leave_for_good(below <= Fiber::kGuard ? Act::overflow : Act::crash, sigdescr_np(number));
  std::signal(number, SIG_DFL);
  std::raise(number);
}

void on_tick(int /*number*/, siginfo_t* /*info*/, void* registers) {
  static std::uint64_t seen = 0;
  if (!in_fiber || std::exchange(seen, resumptions) != resumptions) return stall_watch().start_again();
  const auto finding =
      stall_watch().sample(*static_cast<ucontext_t*>(registers), running_stack, running_from);
  if (finding != StallWatch::Finding::none)
    leave_for_good(Act::stall, finding == StallWatch::Finding::out_of_time ? "out of time" : nullptr);
}

// What lies below a stack's top was left by other paths, and would show through the gaps in new frames.
void wipe_below(void* top, Range stack) {
  const std::size_t size = std::min<std::size_t>(768, static_cast<std::byte*>(top) - stack.start);
  std::fill_n(static_cast<std::byte*>(top) - size, size, kUninitialised);
}

}  // namespace

void Fiber::catch_signals() {
  static std::array<char, 1 << 17> spare;  // The fiber's own stack may be what overflowed.
  const stack_t alternate{spare.data(), 0, spare.size()};
  sigaltstack(&alternate, nullptr);
  struct sigaction handling {};
  handling.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER | SA_RESTART;
  handling.sa_sigaction = on_fatal_signal;
  for (const int number : {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGTRAP}) sigaction(number, &handling, nullptr);
  handling.sa_sigaction = on_tick;
  sigaction(SIGVTALRM, &handling, nullptr);
  const timeval interval{0, std::chrono::microseconds(StallWatch::kInterval).count()};
  const itimerval timer{interval, interval};
  setitimer(ITIMER_VIRTUAL, &timer, nullptr);
}

void Fiber::ask(Request& request) {
  if (!in_fiber.load(std::memory_order_relaxed)) return abi::apply(request);
  home = context::jump_fcontext(home, &request).fctx;
  clear_scratch_registers();
}

bool Fiber::is_running() { return in_fiber.load(std::memory_order_relaxed); }

void Fiber::start(Range stack, const Body& body) {
  stack_ = stack;
  wipe_below(stack.end(), stack);
  next_body = body;
  context_ = context::make_fcontext(stack.end(), stack.size, enter_fiber);
  request_ = nullptr;
}

void Fiber::resume() {
  wipe_below(context_, stack_);
  running_stack = stack_;
  running_from = has_asked() ? request().pc : nullptr;
  resumptions.store(resumptions.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  in_fiber.store(true, std::memory_order_relaxed);
  const context::transfer_t from = context::jump_fcontext(context_, nullptr);
  in_fiber.store(false, std::memory_order_relaxed);
  context_ = from.fctx;
  request_ = from.data == &last_request ? &(last_ = last_request) : from.data;
}

Range Fiber::frames() const {
  auto* const top = static_cast<std::byte*>(context_);
  return stack_.covers({top, 1}) ? Range{top, static_cast<std::size_t>(stack_.end() - top)} : Range{};
}

// The frames below the subject's are those of the request, and end with its return address.
bool Fiber::is_in_a_live_frame(const std::byte* byte) const {
  constexpr std::ptrdiff_t kDeepestRequest = 1024;
  if (!frames().covers({const_cast<std::byte*>(byte), 1}) || request().act == Act::finish) return false;
  const auto* const first = reinterpret_cast<const std::byte*>(&request() + 1);
  const std::byte* const last = std::min<const std::byte*>(first + kDeepestRequest, stack_.end());
  for (const std::byte* at = first; at < last && byte < last; at += sizeof(void*)) {
    if (std::memcmp(at, &request().pc, sizeof(void*)) == 0) return at < byte;
  }
  return true;
}

void Fiber::keep(Snapshot& snapshot) {
  snapshot.keep(context_);
  snapshot.keep(request_);
  if (request_ == &last_) snapshot.keep(last_);
  snapshot.keep(write_to_come);
  snapshot.keep(leaving);
  snapshot.keep(stack_);
  snapshot.keep_bytes(frames().start, frames().size);
}

}  // namespace bhat::exploration
