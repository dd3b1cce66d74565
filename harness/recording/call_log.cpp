#include "recording/call_log.hpp"

#include <bhat/error.hpp>

#include <algorithm>

namespace bhat::recording {

void CallLog::rewind() {
  episode_count = 0;
  openings.begun = closings.begun = 0;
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
  // Calls that are made alone are apart from all the others, whatever the clocks say.
  const auto take_alone = [&](const Lane& lane, int count, Stamp from) {
    const std::size_t first = calls.size();
    take(lane, episode * count, count);
    for (RecordedCall& call : std::span(calls).subspan(first)) {
      call.begin = from++;
      if (call.end != kNever || &call != &calls.back()) call.end = call.begin;
    }
  };
  take_alone(openings, opening_calls, 0);
  const std::size_t opened = calls.size();
  for (const Lane& lane : lanes) take(lane, episodes[episode].first, episodes[episode].length);
  const std::span together = std::span(calls).subspan(opened);
  if (together.empty()) return calls;

  const Stamp origin =
      std::ranges::min(together, {}, &RecordedCall::begin).begin - static_cast<Stamp>(opened);
  Stamp last = 0;
  for (RecordedCall& call : together) {
    // A thread that is moved to another CPU in mid-call may see its counter step back.
    call.begin -= origin;
    if (call.end != kNever) last = std::max(last, call.end = std::max(call.begin, call.end - origin) + skew);
    if (&call > calls.data() && (&call - 1)->thread == call.thread)
      call.begin = std::max(call.begin, (&call - 1)->begin);
  }
  take_alone(closings, closing_calls, last + 1);
  return calls;
}

Tally CallLog::tally() const {
  Tally tally{.rounds = 1};
  tally.deeds[Deed::new_objects] = episode_count;
  for (std::size_t episode = 0; episode < episode_count; ++episode) {
    const std::vector<RecordedCall> calls = calls_of(episode, 0);
    const std::span after_opening =
        std::span(calls).subspan(std::min<std::size_t>(opening_calls, calls.size()));
    const std::span together = after_opening.first(
        after_opening.size() - std::min<std::size_t>(after_opening.size(), closing_calls));
    bool met = false;
    for (const RecordedCall& call : calls) {
      const auto overlaps = [&](const RecordedCall& other) {
        return other.thread != call.thread && other.begin < call.end && call.begin < other.end;
      };
      const auto count = std::ranges::count_if(together, overlaps);
      const bool is_together = &call >= together.data() && &call < together.data() + together.size();
      const unsigned bits =
          answer_bit(call.op, call.result) | (is_together ? success_bits(call, together) : 0);
      if (call.end != kNever && bits != 0) tally.answers[call.op.name] |= bits;
      ++tally.coverage.overlapping[std::min<std::size_t>(count, 2)];
      met = met || count > 0;
    }
    tally.calls += calls.size();
    tally.coverage.meetings += met ? 1 : 0;
  }
  return tally;
}

}  // namespace bhat::recording
