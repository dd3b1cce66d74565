#pragma once

#include <bhat/clock.hpp>

#include "basics/random.hpp"
#include "stress/single_call.hpp"

namespace bhat::stress {

inline Stamp ticks_in(double ns) { return static_cast<Stamp>(ns * counter().ticks_per_ns); }

/// One thread's part in one round.
class RoundThread {
 public:
  /// Returns when every thread of the round has got this far.
  RoundThread(Round& round, int thread);

  [[nodiscard]] Round& round() const { return round_; }
  [[nodiscard]] const Setting& setting() const { return round_.setting; }
  [[nodiscard]] int thread() const { return thread_; }
  [[nodiscard]] bool writes() const { return is_writer(setting(), thread_); }
  [[nodiscard]] recording::ThreadLog& thread_log() const { return thread_log_; }
  [[nodiscard]] bool shares_cpu() const { return shares_cpu_; }
  Random& random() { return random_; }
  void count(Deed deed) { ++thread_log_.deeds[deed]; }

  /// A round ends for all at the deadline, when a log is full, or on a damaged read.
  [[nodiscard]] bool running() const { return !round_.over.load(std::memory_order_relaxed); }
  /// As `running`, but it looks at the clock too. For loops that perform no operation.
  bool in_time();

  /// One burst of up to `count` operations. Returns how many it held.
  std::uint32_t run_burst(std::uint32_t count);

  // For a driver, which makes the bursts itself.
  /// A burst cannot be cut short, so they start small and grow only while they stay quick.
  [[nodiscard]] std::uint32_t longest_burst() const { return longest_burst_; }
  /// Makes one by `record`, which returns how many operations it logged. It ends the round when that is due.
  template <class Record>
  std::uint32_t time_burst(std::uint32_t count, Record record) {
    const Stamp start = round_.logical ? detail::read_counter() : 0;
    const std::uint64_t steps = thread_log_.side.steps.load(std::memory_order_relaxed);
    const std::uint32_t done = record(count);
    end_burst(count, start, (thread_log_.side.steps.load(std::memory_order_relaxed) - steps) / 2);
    return done;
  }

  /// One burst by this side's habit, with its pause and its pressure.
  void run_paced_burst();

  /// After the round is over, if the object and the log can take it.
  void write_once_more();

  /// From now on, each burst is one operation that `watcher` is told of. Null ends that.
  void watch_calls(CallWatcher* watcher) { watcher_ = watcher; }
  [[nodiscard]] CallWatcher* watcher() const { return watcher_; }
  /// From the handler of a signal that has stopped this thread in mid-operation.
  void note_stop(const void* context);

  /// One turn of a wait loop. Safe in a signal handler.
  void give_way() const;

  /// False if the round ended first.
  template <class Condition>
  bool wait_until(Condition condition) {
    while (!condition()) {
      if (!in_time()) return false;
      give_way();
    }
    return true;
  }

  /// Ageing has left the object a whole number of laps past the first reader's last value.
  [[nodiscard]] bool is_laps_ahead() const { return is_laps_ahead_; }

 private:
  [[nodiscard]] bool is_late(Stamp now) const;
  [[nodiscard]] std::uint64_t writes_left() const;
  void prepare_to_write();
  void age_object();
  void end_burst(std::uint32_t count, Stamp start, std::uint64_t calls);
  std::uint32_t record(std::uint32_t count);
  void meet_the_others();
  void pause();
  void apply_pressure();

  Round& round_;
  int thread_;
  recording::ThreadLog& thread_log_;
  const Habit& habit_;
  Random random_;
  bool shares_cpu_;
  std::uint64_t room_ = recording::ThreadLog::kMaxReads;
  bool is_laps_ahead_ = false;
  CallWatcher* watcher_ = nullptr;
  std::uint32_t longest_burst_ = 8;
  Stamp quick_ = ticks_in(250'000);
  Stamp deadline_ = 0;
};

/// So many writes are kept back for a mailbox's readers, which may be waiting when a round ends.
inline std::uint64_t spare_writes(const abi::Instance& instance, const Setting& setting) {
  return instance.claims.read_waits_for_write ? 2 * threads(setting) : 0;
}

void spin_until(Stamp time);

}  // namespace bhat::stress
