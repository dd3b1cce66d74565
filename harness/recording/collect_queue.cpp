#include "recording/collect.hpp"
#include "recording/time_frame.hpp"

namespace bhat::recording {
namespace {

void copy_moves(const ThreadLog& log, const TimeFrame& frame, Action action, Lane& lane) {
  lane.bursts.clear();
  const std::uint64_t ended = add_ended_bursts(log, action, frame, lane);
  const std::uint64_t logged = log.position();
  if (logged < ended || logged > log.room_for_moves) overwritten();
  // A burst that was cut off has no end stamp. One later than every begin claims nothing.
  if (logged > ended) add_burst(lane, frame(log.side.begin), frame(frame.last) + 1, logged - ended, action);
  lane.values.resize(logged);
  std::transform(log.moves, log.moves + logged, lane.values.begin(), [](std::int64_t entry) {
    return entry >= abi::kDamaged ? entry : entry == abi::kRefused ? kNil : kMovedNothing;
  });
}

void add_pending_call(const ThreadLog& log, const TimeFrame& frame, Action action, Lane& lane) {
  add_burst(lane, frame(log.side.begin), kNever, 1, action);
  const Value pushed = std::ranges::count_if(lane.values, [](Value value) { return value > 0; });
  lane.values.push_back(action == Action::dequeue ? kNil
                                                  : abi::number_of_write(log.before + pushed + 1,
                                                                         log.side.writer, log.side.writers));
}

// Its buffer holds the first. The round ends there, so any others are in the drain.
void dissect_damage(const ThreadLog& log, const Setting& setting, History& history, Lane& lane) {
  const auto first = std::ranges::find(lane.values, abi::kDamaged);
  if (first == lane.values.end()) return;
  const Value newest = writes_during(std::span(history.lanes).first(setting.writers), {.end = kNever}).last;
  const auto last_whole =
      std::find_if(std::reverse_iterator(first), lane.values.rend(), [](Value value) { return value > 0; });
  const Value near = last_whole != lane.values.rend() ? *last_whole : 0;
  const Value damage = history.symbols.intern(dissect(
      log.value(setting.payload), {near, near + 2 * Value{setting.writers}}, newest + setting.writers));
  std::replace(first, lane.values.end(), abi::kDamaged, damage);
}

}  // namespace

Tally collect_queue(std::span<const ThreadLog> thread_logs, const Setting& setting, History& history) {
  const TimeFrame frame(thread_logs);
  Tally tally{.rounds = 1};
  history.symbols = {};
  history.model = BuiltinModel::queue;
  history.lanes.resize(thread_logs.size());
  for (int thread = 0; thread < threads(setting); ++thread) {
    const ThreadLog& log = thread_logs[thread];
    const bool pushes = is_writer(setting, thread);
    const Action action = pushes ? Action::enqueue : Action::dequeue;
    Lane& lane = history.lanes[thread];
    lane.thread = thread;
    copy_moves(log, frame, action, lane);
    if (log.in_operation()) add_pending_call(log, frame, action, lane);
    (pushes ? tally.writes : tally.reads) += log.side.moved;
    (pushes ? tally.fulls : tally.empties) += log.side.refused;
    tally.deeds += log.deeds;
    if (pushes) {
      tally.oldest = std::max<std::uint64_t>(tally.oldest, log.side.latest);
    } else {
      dissect_damage(log, setting, history, lane);
      tally.coverage += measure_coverage(history.lanes[thread % setting.writers], lane);
    }
  }
  // One that overwrites held no more than came out.
  tally.deepest = std::min(thread_logs[kWriter].filled, tally.reads);
  tally.writers_met = count_meetings(std::span(history.lanes).first(setting.writers));
  tally.readers_met = count_meetings(std::span(history.lanes).subspan(setting.writers));
  return tally;
}

}  // namespace bhat::recording
