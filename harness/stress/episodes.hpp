#pragma once

#include "recording/call_log.hpp"
#include "stress/round.hpp"

namespace bhat::stress {

/// The calls on an object that has a workload of its own. Thread 0 makes each object and decides when the
/// round is over, and the others follow.
class Episodes final : public Driver {
 public:
  Episodes(const abi::Object& object, void* memory, recording::CallLog& log)
      : object_(object), memory_(memory), log_(log) {}

  /// Waits for the next episode.
  void start(RoundThread& self) override;

  /// The thread's next call, or up to `count` between two stamps if the object needs no drain between them.
  /// After its last, it waits for the next episode.
  std::uint32_t run_burst(RoundThread& self, std::uint32_t count) override;

  /// Makes the calls that are left of its episode.
  void finish(RoundThread& self) override;

 private:
  struct alignas(machine::kApart) Cursor {
    std::size_t episodes = 0;
    int length = 0;
    int made = 0;
  };

  void lead(RoundThread& self);
  void close(RoundThread& self);
  void call(RoundThread& self, recording::CallLog::Lane& lane, abi::Op (*workload)(const abi::Draw&),
            abi::Draw draw, std::size_t count);

  const abi::Object& object_;
  void* memory_;
  recording::CallLog& log_;
  std::array<Cursor, recording::CallLog::kMostThreads> cursors_;
  PaddedAtomic<std::size_t> opened_{};
  PaddedAtomic<std::size_t> arrivals_{};
  PaddedAtomic<std::size_t> departures_{};
  PaddedAtomic<bool> closed_{};
};

}  // namespace bhat::stress
