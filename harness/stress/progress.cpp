// Does one side wait for the other? Freeze a thread in mid-operation, and watch whether another finishes.
//
// Time is no evidence here, since a thread or a whole virtual CPU can be descheduled for any length of it. So
// the watched thread counts ticks of its own: each is a signal that it handled, a fixed gap after it handled
// the last. An operation has waited only if it outlasts hundreds of those, and then ends soon after the thaw.
#include <chrono>
#include <utility>

#include "stress/stressors.hpp"

namespace bhat::stress {
namespace {

constexpr Interrupter::Gap kTick{100'000, 100'000};
constexpr std::uint32_t kLeastPatience = 500;  // Ticks.
constexpr std::chrono::seconds kLongestFreeze{3};

class Freezer {
 public:
  explicit Freezer(RoundThread& victim)
      : victim_(victim), round_(victim.round()), findings_(round_.findings) {}

  // In the signal handler.
  void freeze(Random& random) {
    const Setting& setting = victim_.setting();
    // The end of an operation that starts after this.
    const std::uint64_t operations = random.between(1, setting.lap);
    std::array<std::uint64_t, kMaxReaders + 1> goals{};
    for (watched_ = 0; watched_ < threads(setting); ++watched_)
      goals[watched_] = (steps() + 1) / 2 * 2 + 2 * operations;
    // An object's calls are few and hard to stop in, so each freeze serves for all its threads.
    const int first = static_cast<int>(random.between(0, threads(setting) - 1));
    for (int turn = 0; turn < (setting.calls > 0 ? threads(setting) : 1) && !suspects(); ++turn) {
      watched_ = (first + turn) % threads(setting);
      // One that has done several operations in so short a round is not simply slow.
      if (watched_ == victim_.thread() || settled() || steps() < 16) continue;
      // A second wait must be far longer than the first, which no operation that is merely slow can follow.
      const std::uint64_t least =
          std::max<std::uint64_t>(kLeastPatience, 4 * findings_.slowest) * (progress().waited > 0 ? 4 : 1);
      patience_ = least + random.next() % least;
      victim_.count(Deed::freezes);
      watch(goals[watched_]);
    }
  }

  [[nodiscard]] bool suspects() const { return stuck_at_ != 0; }

  // Once the frozen operation has returned.
  void confirm() {
    const std::uint64_t thawed = ticks();
    const auto give_up = std::chrono::steady_clock::now() + kLongestFreeze;
    while (steps() == stuck_at_) {
      if (ticks() - thawed > patience_ / 4 || std::chrono::steady_clock::now() > give_up) {
        findings_.slowest = std::max(findings_.slowest, patience_);
        return;
      }
      victim_.give_way();
    }
    ++progress().waited;
    findings_.last_wait = wait_;
  }

 private:
  [[nodiscard]] std::uint64_t steps() const { return round_.thread_logs[watched_].side.steps; }
  [[nodiscard]] std::uint64_t ticks() const { return round_.ticks[watched_]; }
  [[nodiscard]] bool watches_a_writer() const { return is_writer(victim_.setting(), watched_); }
  [[nodiscard]] Progress& progress() const {
    return watches_a_writer() ? findings_.writer : findings_.reader;
  }
  [[nodiscard]] Wait::Place place_of(int thread) const { return {thread, round_.thread_logs[thread].bursts}; }

  [[nodiscard]] bool settled() const {
    const abi::Traits& traits = round_.instance.traits;
    const bool claimed = watches_a_writer() ? traits.writer_never_waits : traits.reader_never_waits;
    return progress().waited >= (claimed ? Findings::kToConvict : 1);
  }

  void watch(std::uint64_t goal) {
    const auto give_up = std::chrono::steady_clock::now() + kLongestFreeze;
    std::uint64_t seen = steps();
    std::uint64_t since = ticks();
    std::uint64_t moved_at = since;
    std::uint64_t stuck_for = 0;
    for (; seen < goal; victim_.give_way(), ++findings_.heartbeat) {
      const std::uint64_t now = ticks();  // Before the steps, so that these ticks all fell in that operation.
      if (steps() != seen || seen % 2 == 0) {
        findings_.slowest = std::max(findings_.slowest, std::exchange(stuck_for, 0));
        if (const std::uint64_t latest = steps(); std::exchange(seen, latest) != latest) moved_at = now;
        since = ticks();
        // Between an object's episodes, it waits for the frozen thread in bhat's own code.
        const bool rests = victim_.setting().calls > 0 && now - moved_at > 2;
        if (seen < goal && seen % 2 == 0 && (rests || !victim_.in_time())) return;
        continue;
      }
      stuck_for = now - since;
      if (stuck_for >= patience_) {
        wait_ = {place_of(victim_.thread()), place_of(watched_),
                 recording::Stack::interrupted(Interrupter::context())};
        stuck_at_ = seen;
        round_.over = true;
        return;
      }
      if (std::chrono::steady_clock::now() <= give_up) continue;
      // It may be a wait that a starved thread has too few ticks to prove, so the evidence starts again.
      progress().finished = 0;
      return;
    }
    if (watches_a_writer() != victim_.writes()) ++progress().finished;
  }

  RoundThread& victim_;
  Round& round_;
  Findings& findings_;
  int watched_ = 0;
  std::uint64_t patience_ = 0;
  std::atomic<std::uint64_t> stuck_at_{0};  // The watched thread's steps, which are odd inside an operation.
  Wait wait_;
};

}  // namespace

void run_progress(RoundThread& self) {
  if (self.thread() != self.setting().victim) {
    const Interrupter tick(kTick, 0,
                           [&](Random& /*random*/) { return ++self.round().ticks[self.thread()] > 0; });
    return run_and_yield(self);
  }

  Freezer freezer(self);
  {
    const Interrupter freeze(kOften, self.random().next(), [&](Random& random) {
      if (self.thread_log().in_operation() && self.running()) freezer.freeze(random);
      self.give_way();
      return self.in_time();
    });
    while (self.running()) self.run_paced_burst();
  }
  if (freezer.suspects()) freezer.confirm();
}

}  // namespace bhat::stress
