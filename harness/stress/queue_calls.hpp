// One thread's pushes or pops, whatever they are made for.
#pragma once

#include <functional>

#include "stress/round_thread.hpp"

namespace bhat::stress {

struct Moved {
  std::uint32_t values = 0;
  bool stopped = false;  ///< Its last call moved nothing.
  bool faulty = false;   ///< A value was damaged, or a count impossible.
};

class QueueCalls {
 public:
  /// One burst that offers or asks for up to `count` values; fewer if the log has no room. While the thread's
  /// calls are watched it is one call. With `singly`, no call is a batch.
  Moved move(const RoundThread& self, std::uint32_t count, bool singly = false) {
    return move_for(self.round(), self.thread(), count, singly, self.watcher());
  }
  /// The same on the log of `thread`, which need not be the calling one. `watcher` may be null.
  Moved move_for(const Round& round, int thread, std::uint32_t count, bool singly, CallWatcher* watcher);

  /// A consumer waits for `done`. A push may wait for room, so it pops for any producer that stands still in
  /// one. Returns whether it did.
  bool make_room_until(RoundThread& self, const std::function<bool()>& done,
                       const std::function<void()>& before_popping = {});

  /// Puts the first damaged value back at the start of the thread's buffer, for the report.
  void restore_damaged_value(const RoundThread& self) const;

 private:
  std::vector<std::byte> damaged_;
};

/// Tells when a producer has stood still in a push for so long that it may be waiting for room.
class StuckPushWatch {
 public:
  explicit StuckPushWatch(const Round& round);

  bool is_stuck();
  /// Changes with each step of any producer.
  [[nodiscard]] std::uint64_t steps() const;

 private:
  std::span<const recording::ThreadLog> producers_;
  Stamp patience_;
  Stamp next_look_ = 0;
  unsigned polls_ = 0;
  std::uint64_t seen_ = 0;
};

}  // namespace bhat::stress
