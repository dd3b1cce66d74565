#pragma once

#include "recording/round_logs.hpp"
#include "stress/queue_ageing.hpp"

namespace bhat::stress {

/// A round on a queue. It starts empty, is aged and filled as the setting says, is driven by the stressor,
/// and is drained. So its object can live long, while each round's history stands alone.
class QueueDriver final : public Driver {
 public:
  explicit QueueDriver(recording::RoundLogs& logs) : logs_(logs) {}

  void start(RoundThread& self) override;
  /// Returns how many values were moved.
  std::uint32_t run_burst(RoundThread& self, std::uint32_t count) override;
  void finish(RoundThread& self) override;
  void run_timed(RoundThread& self, TimedLoop loop) override;

  /// The consumer that drains the queue.
  static int drainer(const Setting& setting) {
    return setting.writers + static_cast<int>(setting.seed / 4 % setting.readers);
  }
  /// The most values that a round of that setting can be asked to start with.
  static std::uint32_t deepest_fill(const Setting& setting);

 private:
  void fill(RoundThread& self);
  Moved move_in_time(RoundThread& self, std::uint32_t count);
  Moved move_in_turn(RoundThread& self, std::uint32_t count,
                     const std::function<std::uint32_t(bool filling)>& next_quota);
  void await_the_others(RoundThread& self);
  void drain(RoundThread& self);

  recording::RoundLogs& logs_;
  std::array<QueueCalls, 2 * std::size_t{abi::kMostOfARole}> calls_;
  QueueAgeing ageing_;
  PaddedAtomic<bool> filled_{};
  PaddedAtomic<bool> room_was_made_{};
  // While the sides take turns: an odd turn is the producers', and has so many values left.
  PaddedAtomic<std::uint64_t> turn_{};
  PaddedAtomic<std::int64_t> quota_{};
  PaddedAtomic<int> finished_{};
};

}  // namespace bhat::stress
