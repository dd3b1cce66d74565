#pragma once

#include "stress/queue_calls.hpp"

namespace bhat::stress {

/// Takes a queue to the age that its round asks for. The first producer fills it and the first consumer
/// empties it, by turns. Each turn is forgotten if just the values that went in came out, in the right order;
/// any other stays in the log as the start of the round.
///
/// To hand over between two CPUs takes most of the time. So if the subject cannot tell threads apart, the
/// producer's thread makes the consumer's calls too, once a turn has shown how many values fit.
class QueueAgeing {
 public:
  /// Returns only when `empty` has made its last pop, so none of those can fall among later pushes.
  void fill(RoundThread& producer, QueueCalls& calls, QueueCalls& consumers_calls);
  void empty(RoundThread& consumer, QueueCalls& calls);

 private:
  void take_out(const Round& round, QueueCalls& calls, bool made_room);

  struct alignas(machine::kApart) {
    std::atomic<std::uint64_t> turns{0};
    std::atomic<bool> done{false};
    std::int64_t first = 0;  // Of the values of this turn.
    std::uint32_t count = 0;
  } filled_;
  struct alignas(machine::kApart) {
    std::atomic<std::uint64_t> turns{0};
    std::atomic<bool> done{false};
    bool plain = false;
    bool made_room = false;
    bool rests = false;  // The consumer's thread takes no more turns.
  } emptied_;
};

}  // namespace bhat::stress
