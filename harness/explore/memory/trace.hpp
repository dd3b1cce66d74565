// What happened in one execution. It is recorded only when a failure is run again to be shown.
#pragma once

#include <vector>

#include "explore/runtime/basics.hpp"

namespace bhat::exploration {

/// A thread, and which of its calls it is in.
struct Caller {
  int thread = 0;
  int call = 0;
};

struct Event {
  enum class Moment : std::uint8_t {
    whole,
    issue,  ///< A store enters its thread's buffer, or a fence marks that.
    flush,  ///< The store that is its `source` reaches memory.
  };
  static constexpr int kInitial = -1;
  static constexpr int kAwaited = -2;  ///< Less its number: the source of a late load, until that is made.

  Caller caller;
  Request
      request;  ///< For a plain access, the part in hand, with its first 8 bytes as `result` or `operand`.
  Moment moment = Moment::whole;
  int source = kInitial;  ///< The event whose store it saw.
  bool stale = false;     ///< A later store had been made.
};

class Trace {
 public:
  /// Returns its number.
  int add(const Event& event) {
    events_.push_back(event);
    return static_cast<int>(events_.size()) - 1;
  }

  /// The store that put what is in memory there.
  [[nodiscard]] int source_in_memory(Range range) const {
    for (int at = static_cast<int>(events_.size()) - 1; at >= 0; --at) {
      const Event& event = events_[at];
      if (event.moment != Event::Moment::issue && event.request.wrote != 0 && !event.stale &&
          range_of(event.request).overlaps(range))
        return event.moment == Event::Moment::flush ? event.source : at;
    }
    return Event::kInitial;
  }

  void replace_source(int from, int to) {
    for (Event& event : events_) event.source = event.source == from ? to : event.source;
  }

  [[nodiscard]] std::vector<Event>& events() { return events_; }

 private:
  std::vector<Event> events_;
};

/// The part of a plain access that falls on `part`, with the bytes that are at `bytes`.
inline Request part_of(Request request, Range part, const void* bytes) {
  request.address = part.start;
  request.size = static_cast<std::uint32_t>(part.size);
  request.wrote = request.act == Act::write ? 1 : 0;
  request.result = request.operand = abi::peek(bytes, std::min<std::size_t>(part.size, 8));
  return request;
}

}  // namespace bhat::exploration
