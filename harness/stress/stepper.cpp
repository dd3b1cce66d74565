// Stepping: one thread runs at a time, and stops just before an exact access to shared memory. It needs only
// the machine code, so it works for assembly, C and Rust alike.
//
// A step costs microseconds, so an operation that is to run to its end runs unstepped. If it does not get
// there, as when it waits for a lock that a stopped thread holds, another thread sends it SIGTRAP, and it is
// stepped from there.
#include <pthread.h>

#include <algorithm>
#include <utility>

#include "recording/round_logs.hpp"
#include "stress/instruction.hpp"
#include "stress/stressors.hpp"

namespace bhat::stress {
namespace {

using Does = NextInstruction::Does;

// Tells a loop that waits from one that gets somewhere: it comes only to accesses that it has made before.
class SpinDetector {
 public:
  void start() {
    ++salt_;
    repeats_ = 0;
  }

  bool spins_at(std::uintptr_t instruction, std::uintptr_t address) {
    const std::uint64_t key = (instruction * 0x9E3779B97F4A7C15 + address) * 0xD1B54A32D192ED03;
    repeats_ = std::exchange(seen_[key >> 54], key + salt_) == key + salt_ ? repeats_ + 1 : 0;
    return repeats_ >= 12;
  }

 private:
  std::array<std::uint64_t, 1024> seen_{};
  std::uint64_t salt_ = 0;
  int repeats_ = 0;
};

class Stepper final : public CallWatcher {
 public:
  explicit Stepper(RoundThread& self)
      : self_(self),
        baton_(self.round().baton),
        value_(self.thread_log().value(recording::RoundLogs::buffer_size(self.setting()))) {
    baton_.threads[self.thread()] = pthread_self();
    current = this;
  }
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;
  ~Stepper() override { current = nullptr; }

  void run() {
    if (self_.thread() == kWriter) pass_on();
    while (await_turn()) {
      operation_ = self_.thread_log().position();
      self_.run_burst(std::max(1U, self_.setting().batch));
      if (!is_free()) end_turn(TurnEnd::returned, last_access_);
    }
  }

  bool before() override {
    unblock_signal(SIGTRAP);  // The kernel kills a thread that traps with it blocked.
    top_ = 0;
    last_access_ = {};
    stepped_from_entry_ = wants_steps();
    in_call_ = true;
    baton_.unstepped = !stepped_from_entry_;
    return stepped_from_entry_;
  }
  void after() override {
    in_call_ = false;
    baton_.unstepped = false;
  }

  static void on_trap(int number, siginfo_t* info, void* context) {
    const bool nudged = info->si_code == SI_QUEUE && info->si_pid == getpid();
    if (info->si_code != TRAP_TRACE && !nudged) return before_ours.sa_sigaction(number, info, context);
    // It would count an instruction twice, or start in bhat's own code.
    if (nudged && (is_stepping(context) || (current != nullptr && current->awaits_entry()))) return;
    const int saved_errno = errno;
    const bool in_call = current != nullptr && current->in_call_;
    if (in_call) current->baton_.unstepped = false;
    const bool goes_on = in_call && current->step(context, nudged);
    if (in_call) current->baton_.unstepped = !goes_on;
    set_stepping(context, goes_on);
    errno = saved_errno;
  }

  static inline struct sigaction before_ours {};

 private:
  static constexpr int kEveryone = -2;

  [[nodiscard]] bool is_free() const { return baton_.holder == kEveryone; }
  [[nodiscard]] bool awaits_entry() const { return stepped_from_entry_ && top_ == 0; }
  [[nodiscard]] bool wants_steps() const {
    return !is_free() && (baton_.turn.accesses > 0 || baton_.order->needs_steps());
  }

  // All finish their operations by themselves.
  void set_free() {
    baton_.holder = kEveryone;
    self_.round().over = true;
  }

  void pass_on() {
    const std::optional<Turn> next = self_.in_time() ? baton_.order->next() : std::nullopt;
    if (!next) return set_free();
    baton_.turn = *next;
    ++baton_.pulse;
    int holder = baton_.holder;
    if (holder != kEveryone) baton_.holder.compare_exchange_strong(holder, next->thread);
  }

  void end_turn(TurnEnd end, const recording::Stack& stack) {
    baton_.order->end_turn({baton_.turn, operation_, end, stack}, accesses_);
    if (end == TurnEnd::stopped) self_.count(Deed::switches);
    pass_on();
  }

  // False once there are no more turns.
  bool await_turn() {
    std::uint64_t pulse = baton_.pulse;
    Stamp since = detail::read_counter();
    for (int holder = baton_.holder; holder != self_.thread(); holder = baton_.holder) {
      if (holder == kEveryone) return false;
      self_.give_way();
      const Stamp now = detail::read_counter();
      if (const std::uint64_t latest = baton_.pulse; std::exchange(pulse, latest) != latest) since = now;
      if (now - since > ticks_in(100e6) && (!traces() || !self_.in_time())) set_free();
      // The kernel would merge the signal with that of a step.
      if (now - since > ticks_in(60'000.0 + self_.setting().payload) && holder >= 0 && baton_.unstepped &&
          baton_.nudged_at.exchange(pulse) != pulse)
        pthread_sigqueue(baton_.threads[holder], SIGTRAP, {});
    }
    accesses_ = steps_ = 0;
    spins_.start();
    return true;
  }

  bool stop(TurnEnd end, const void* context) {
    end_turn(end, traces() ? recording::Stack::interrupted(context) : recording::Stack{});
    return await_turn();
  }

  [[nodiscard]] bool traces() const { return self_.round().turns->given_count > 0; }

  // Before each instruction. False if it need be stepped no further.
  bool step(void* context, bool nudged) {
    constexpr std::uint32_t kLongest = 600;
    ++baton_.pulse;
    if (top_ == 0) top_ = nudged ? reinterpret_cast<std::uintptr_t>(this) : stack_pointer(context);
    if (nudged) steps_ = 0;
    if (steps_++ % 64 == 0 && !self_.in_time()) set_free();
    if (is_free() || (steps_ > kLongest && baton_.turn.accesses == 0)) return false;
    bottom_ = stack_pointer(context);
    return bottom_ <= top_ && face_next_instruction(context, nudged);
  }

  bool face_next_instruction(const void* context, bool nudged) {
    NextInstruction next = next_instruction(context, is_own_);
    for (; next.does == Does::sleep; next = next_instruction(context, is_own_)) {
      if (!stop(TurnEnd::waiting, context)) return false;
    }
    if (next.does == Does::yield) return stop(TurnEnd::waiting, context);
    // It was blocked in that system call, which will be made again.
    if (next.does == Does::unknown && nudged) stop(TurnEnd::waiting, context);
    if (next.does != Does::access) return next.does != Does::unknown;

    const bool due = baton_.turn.accesses > 0 && accesses_ == baton_.turn.accesses;
    const bool ends = due || spins_.spins_at(recording::interrupted_at(context), next.address);
    if (ends && !stop(due ? TurnEnd::stopped : TurnEnd::waiting, context)) return false;
    ++accesses_;
    if (traces()) last_access_ = recording::Stack::interrupted(context);
    return !ends || wants_steps();
  }

  static inline thread_local Stepper* current = nullptr;

  RoundThread& self_;
  Baton& baton_;
  std::span<std::byte> value_;
  std::function<bool(std::uintptr_t)> is_own_ = [this](std::uintptr_t address) {
    constexpr std::uintptr_t kRedZone = 128;
    return (address >= bottom_ - kRedZone && address <= top_) ||
           address - reinterpret_cast<std::uintptr_t>(value_.data()) < value_.size();
  };
  std::atomic<bool> in_call_ = false;
  bool stepped_from_entry_ = false;
  std::uintptr_t top_ = 0;  // Of the operation's stack; 0 until it has started.
  std::uintptr_t bottom_ = 0;
  std::uint64_t operation_ = 0;
  std::uint32_t accesses_ = 0;  // In this turn.
  std::uint32_t steps_ = 0;
  recording::Stack last_access_{};
  SpinDetector spins_;
};

}  // namespace

void run_stepping(RoundThread& self) {
  // For good, since a signal from another thread may come late.
  [[maybe_unused]] static const int saved = sigaction(SIGTRAP, nullptr, &Stepper::before_ours);
  handle_signal(SIGTRAP, Stepper::on_trap);
  Stepper stepper(self);
  self.watch_calls(&stepper);
  ++self.round().baton.ready;
  while (self.round().baton.ready < threads(self.setting())) self.give_way();
  stepper.run();
  self.watch_calls(nullptr);
}

}  // namespace bhat::stress
