#pragma once

#include "explore/memory/clock.hpp"
#include "explore/memory/memory_model.hpp"

namespace bhat::exploration {

/// Remembers the accesses that a later one could race with.
class RaceDetector {
 public:
  /// `now` is what happens before the access.
  [[nodiscard]] std::optional<Race> find(const Access& access, bool writes, const Clock& now) const;
  void add(const Access& access, bool writes, const Clock& now);
  /// The thread's frames and value buffer end. Another thread's plain access to them must have happened
  /// before.
  std::optional<Race> end_lifetime(int thread, Range range, const Clock& now);
  void forget(Range range);
  /// Drops those that happen before every thread.
  void tidy(const Clock& known_to_all);
  template <class Visit>
  void for_each_tick(Visit visit) {
    for (Use& use : uses_) visit(use.thread, use.tick);
  }
  void clear() { uses_.clear(); }
  void keep(Snapshot& snapshot) { snapshot.keep(uses_); }

 private:
  struct Use {
    Range range;
    const void* pc = nullptr;
    std::uint16_t thread = 0;
    Tick tick = 0;
    std::uint16_t writes = 0;
    std::uint8_t atomic = 0;
    Act act = Act::read;
  };

  static Use use_of(const Access& access, bool writes, const Clock& now);

  std::vector<Use> uses_;  // By address, then thread.
};

}  // namespace bhat::exploration
