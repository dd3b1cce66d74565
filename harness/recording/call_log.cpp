#include "recording/call_log.hpp"

#include <bhat/error.hpp>

#include <algorithm>

namespace bhat::recording {

void CallLog::rewind() {
  episode_count = 0;
  closings.begun = 0;
  for (Lane& lane : lanes) lane.begun = 0;
}

std::vector<RecordedCall> CallLog::calls_of(std::size_t episode, Stamp skew) const {
  std::vector<RecordedCall> calls;
  const auto take = [&](const Lane& lane, std::size_t first, std::size_t count) {
    for (std::size_t at = first; at < std::min(first + count, lane.begun.load()); ++at) {
      if (at >= kMostCalls || lane.entries[at].name.back() != '\0' ||
          static_cast<unsigned>(lane.entries[at].call.op.arity) > 4)
        throw Error("the subject has overwritten bhat's own records");
      calls.push_back(lane.entries[at].call);
      calls.back().op.name = lane.entries[at].name.data();
    }
  };
  if (episode >= std::min(episode_count, kMostCalls)) return calls;
  calls.reserve(kMostThreads * std::min<std::size_t>(episodes[episode].length, kMostCalls) + 1);
  for (const Lane& lane : lanes) take(lane, episodes[episode].first, episodes[episode].length);
  if (calls.empty()) return calls;

  const Stamp origin = std::ranges::min(calls, {}, &RecordedCall::begin).begin;
  Stamp last = 0;
  for (RecordedCall& call : calls) {
    // A thread that is moved to another CPU in mid-call may see its counter step back.
    call.begin -= origin;
    if (call.end != kNever) last = std::max(last, call.end = std::max(call.begin, call.end - origin) + skew);
    if (&call > calls.data() && (&call - 1)->thread == call.thread)
      call.begin = std::max(call.begin, (&call - 1)->begin);
  }
  // The closing call waits for all the others, whatever the clocks say.
  const std::size_t others = calls.size();
  take(closings, episode, 1);
  if (calls.size() == others) return calls;
  RecordedCall& closing = calls.back();
  if (closing.end != kNever) closing.end = last + 1 + std::max<Stamp>(0, closing.end - closing.begin);
  closing.begin = last + 1;
  return calls;
}

Tally CallLog::tally() const {
  Tally tally{.rounds = 1};
  tally.deeds[Deed::new_objects] = episode_count;
  for (std::size_t episode = 0; episode < episode_count; ++episode) {
    const std::vector<RecordedCall> calls = calls_of(episode, 0);
    bool met = false;
    for (const RecordedCall& call : calls) {
      const auto overlaps = [&](const RecordedCall& other) {
        return other.thread != call.thread && other.begin < call.end && call.begin < other.end;
      };
      const auto count = std::ranges::count_if(calls, overlaps);
      ++tally.coverage.overlapping[std::min<std::size_t>(count, 2)];
      met = met || count > 0;
    }
    tally.calls += calls.size();
    tally.coverage.meetings += met ? 1 : 0;
  }
  return tally;
}

}  // namespace bhat::recording
