// Histories that have a record for each call and another for its return, as Jepsen's do.
#pragma once

#include <deque>

#include "formats/assembler.hpp"

namespace bhat::formats {

enum class EventType : std::uint8_t { call, reply };

struct Event : Fields {
  EventType type = EventType::call;
  Value index = kNil;
  std::optional<WrittenStamp> time{};
};

/// Jepsen's events are in the order of their `:index`, or else of their lines, and those numbers are their
/// stamps. Others are in the order of their times, if they have them.
class Events {
 public:
  void add(const Event& event);
  void note_nemesis() { are_jepsens_ = true; }

  [[nodiscard]] bool empty() const { return events_.empty() && !are_jepsens_; }
  [[nodiscard]] bool are_jepsens() const { return are_jepsens_; }

  /// Gives `assembler` the operations. What is still open never returned. Throws RecordError.
  void pair_up(Assembler& assembler, const ReadOptions& options) &&;

 private:
  void put_in_order(Assembler& assembler, const ReadOptions& options);
  void order_by_time(const Symbols& symbols, const ReadOptions& options);
  void require_times_to_agree() const;

  std::deque<Event> events_;
  bool are_jepsens_ = false;
};

}  // namespace bhat::formats
