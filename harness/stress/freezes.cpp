// One thread stands still in mid-operation for up to a second, as on a loaded machine. That finds a side
// which gives up waiting after a time or a count, or takes the other for dead.
#include <thread>

#include "stress/stressors.hpp"

namespace bhat::stress {
namespace {

using namespace std::chrono_literals;
using std::chrono::steady_clock;

class LongFreeze {
 public:
  explicit LongFreeze(RoundThread& victim)
      : victim_(victim), other_(victim.round().thread_logs[opposite(victim.setting(), victim.thread())]) {}

  // In the signal handler. A freeze is dear, so it is spent where it holds the other side up, if there is
  // such a place.
  void consider() {
    constexpr int kMostTries = 40;
    if (done_ || (!holds_up_the_other() && ++tries_ < kMostTries)) return;
    victim_.note_stop(Interrupter::context());
    if (hold()) victim_.count(Deed::long_freezes);
    done_ = true;
  }

  [[nodiscard]] bool done() const { return done_; }

 private:
  [[nodiscard]] bool answered_busy() const {
    const std::uint64_t returned = other_.position();
    return victim_.writes() && returned > 1 && other_.value_at(returned - 2, false) == abi::kBusy;
  }

  [[nodiscard]] bool holds_up_the_other() const {
    const std::uint64_t goal = other_.side.steps + 6;
    for (const auto give_up = steady_clock::now() + 2ms; other_.side.steps < goal; victim_.give_way()) {
      if (steady_clock::now() > give_up) return other_.in_operation();
    }
    return answered_busy();
  }

  // False if it was cut short: the other side waited, and then went on by itself, so there is no more to see.
  bool hold() {
    const auto start = steady_clock::now();
    const std::uint64_t steps = other_.side.steps;
    bool waited = false;
    while (steady_clock::now() - start < std::chrono::milliseconds(victim_.setting().freeze_ms)) {
      std::this_thread::sleep_for(1ms);
      ++victim_.round().findings.heartbeat;
      if (!victim_.running() || (waited && other_.side.steps > steps + 4 && !answered_busy())) return false;
      waited = waited || (other_.side.steps == steps && steps % 2 != 0 && steady_clock::now() - start > 20ms);
    }
    return true;
  }

  RoundThread& victim_;
  const recording::ThreadLog& other_;
  int tries_ = 0;
  std::atomic<bool> done_ = false;
};

}  // namespace

void run_freezes(RoundThread& self) {
  if (self.thread() != self.setting().victim) {
    // Slowly, for its log to last.
    for (; self.running(); std::this_thread::sleep_for(50us)) self.run_paced_burst();
    return;
  }
  LongFreeze freeze(self);
  {
    const Interrupter stop(kOften, self.random().next(), [&](Random& /*random*/) {
      if (self.thread_log().in_operation() && self.running()) freeze.consider();
      return !freeze.done() && self.in_time();
    });
    while (self.running() && !freeze.done()) self.run_paced_burst();
  }
  // What the freeze has spoilt may show only in the next few operations.
  for (int more = 0; more < 8 && self.running(); ++more, std::this_thread::sleep_for(100us))
    self.run_burst(1);
  self.round().over = true;
}

}  // namespace bhat::stress
