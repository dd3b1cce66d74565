#include "recording/collect.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

#include "recording/damaged_value.hpp"
#include "recording/time_frame.hpp"
#include "recording/value_table.hpp"

namespace bhat::recording {
namespace {

// Fills in the bursts, and returns how many operations they hold.
std::uint64_t copy_bursts(const ThreadLog& thread_log, Action action, const TimeFrame& frame, Lane& lane) {
  std::uint64_t operations = add_ended_bursts(thread_log, action, frame, lane);
  const auto add = [&](Stamp begin, Stamp end, std::uint64_t size) {
    add_burst(lane, begin, end, size, action);
    operations += size;
  };

  // A burst that was cut off has no end stamp. One later than every begin claims nothing.
  const std::uint64_t steps = thread_log.side.steps;
  if (steps / 2 < operations ||
      steps / 2 > (action == Action::write ? ThreadLog::kMaxWrites : ThreadLog::kMaxReads))
    overwritten();
  std::uint64_t returned = steps / 2 - operations;
  if (action == Action::read && returned > 0 && steps % 2 == 0)
    --returned;  // Its value may not be on the log.
  if (returned > 0) add(frame(thread_log.side.begin), frame(frame.last) + 1, returned);
  if (steps % 2 != 0) add(frame(thread_log.side.begin), kNever, 1);
  return operations;
}

std::uint64_t drop_busy_reads(Lane& lane) {
  auto values = lane.values.begin();
  for (Burst& burst : lane.bursts) {
    const auto start = std::exchange(values, values + burst.size);
    burst.size -= static_cast<std::uint32_t>(std::count(start, values, abi::kBusy));
  }
  std::erase_if(lane.bursts, [](const Burst& burst) { return burst.size == 0; });
  return std::erase(lane.values, abi::kBusy);
}

std::uint64_t count_advances(const Lane& lane, Value latest) {
  std::uint64_t advances = 0;
  std::size_t at = 0;
  for (const Burst& burst : lane.bursts) {
    at += burst.size;
    advances += std::exchange(latest, lane.values[at - 1]) < lane.values[at - 1] ? 1 : 0;
  }
  return advances;
}

void put_at_zero(Lane& lane, Action action, const std::set<Value>& values) {
  if (values.empty()) return;
  lane.bursts.insert(lane.bursts.begin(), {0, 0, static_cast<std::uint32_t>(values.size()), action});
  lane.values.insert(lane.values.begin(), values.begin(), values.end());
}

// 0 if the stopped operation has no part in the witness, and more the nearer it is to the fault.
int fit_of(const Witness& witness, const Operation& stopped, bool writes) {
  for (std::size_t at = 0; at < witness.operations.size(); ++at) {
    const Operation& op = witness.operations[at];
    const bool damaged = stopped.value == abi::kDamaged && at == witness.culprit;
    if (op.thread == stopped.thread && op.begin == stopped.begin &&
        (op.value == (stopped.value == abi::kRefused ? kNil : stopped.value) || damaged))
      return at == witness.culprit ? 3 : 2;
  }
  return writes && witness.possible && std::ranges::count(witness.possible->values, stopped.value) > 0 ? 1
                                                                                                       : 0;
}

class Collector {
 public:
  Collector(std::span<const ThreadLog> thread_logs, const Setting& setting, History& history)
      : thread_logs_(thread_logs),
        setting_(setting),
        history_(history),
        frame_(thread_logs),
        before_(thread_logs[0].before) {}

  Tally collect() && {
    history_.symbols = {};
    history_.lanes.resize(thread_logs_.size());
    for (std::size_t thread = 0; thread < thread_logs_.size(); ++thread) {
      Lane& lane = history_.lanes[thread];
      lane.thread = static_cast<ThreadId>(thread);
      lane.bursts.clear();
      std::cmp_less(thread, setting_.writers) ? collect_writes(thread_logs_[thread], lane)
                                              : collect_reads(thread_logs_[thread], lane);
      tally_.deeds += thread_logs_[thread].deeds;
    }
    tally_.writers_met = count_meetings(writers());
    std::erase_if(older_, [&](Value value) { return value <= 0 || value >= before_; });
    put_at_zero(history_.lanes[0], Action::write, older_);
    return tally_;
  }

 private:
  [[nodiscard]] std::span<const Lane> writers() const {
    return std::span(history_.lanes).first(setting_.writers);
  }

  // With several writers, the object is new.
  void collect_writes(const ThreadLog& thread_log, Lane& lane) {
    const std::size_t earlier = before_ > 0 ? 1 : 0;
    if (earlier > 0) lane.bursts.push_back({0, 0, 1, Action::write});
    const std::uint64_t writes = copy_bursts(thread_log, Action::write, frame_, lane);
    tally_.writes += writes;
    tally_.oldest = before_ + tally_.writes;
    lane.values.resize(earlier + writes);
    std::iota(lane.values.begin(), lane.values.end(), std::max<Value>(before_, 1));
    if (setting_.writers == 1) return;
    for (Value& value : lane.values)
      value = abi::number_of_write(value, static_cast<int>(lane.thread), setting_.writers);
  }

  void collect_reads(const ThreadLog& thread_log, Lane& lane) {
    const std::size_t reads = copy_bursts(thread_log, Action::read, frame_, lane);
    lane.values.assign(thread_log.values.begin(),
                       thread_log.values.begin() + (thread_log.in_operation() ? reads - 1 : reads));
    // One test for all that is unusual: a busy, damaged or old read makes some difference negative.
    Value signs = 0;
    for (const Value value : lane.values) signs |= value - before_;
    if (thread_log.in_operation()) lane.values.push_back(kNil);
    if (signs < 0) sort_out_unusual(thread_log, lane);

    tally_.reads += lane.values.size();
    tally_.advances += count_advances(lane, thread_log.before);
    tally_.coverage += measure_coverage(history_.lanes[lane.thread % setting_.writers], lane);
    if (!lane.values.empty() && lane.values[0] >= 0 && lane.values[0] < thread_log.before) {
      put_at_zero(lane, Action::read, {thread_log.before});
      older_.insert(thread_log.before);
    }
  }

  void sort_out_unusual(const ThreadLog& thread_log, Lane& lane) {
    tally_.busy += drop_busy_reads(lane);
    for (const Value value : lane.values) {
      if (value < before_) older_.insert(value);
    }
    if (lane.values.empty() || lane.values.back() != abi::kDamaged) return;

    const Value newest = writes_during(writers(), {.end = kNever}).last;
    const Writes during = writes_during(writers(), lane.bursts.back());
    const std::span<const std::byte> value = thread_log.value(setting_.payload);
    Damage damage = setting_.values == Values::usual
                        ? dissect(value, during, newest)
                        : ValueTable(setting_).dissect(value, during.last, detail::kPoison);
    for (const Value write : writes_in(damage)) older_.insert(write);
    lane.values.back() = history_.symbols.intern(std::move(damage));
  }

  std::span<const ThreadLog> thread_logs_;
  const Setting& setting_;
  History& history_;
  TimeFrame frame_;
  Value before_;
  std::set<Value> older_;
  Tally tally_{.rounds = 1};
};

}  // namespace

Tally collect(std::span<const ThreadLog> thread_logs, const Setting& setting, History& history) {
  return Collector(thread_logs, setting, history).collect();
}

Writes writes_during(std::span<const Lane> writers, const Burst& read) {
  Writes during{kNever, 0};
  for (const Lane& writer : writers) {
    Value first = 0;
    for_each_operation(writer, [&](const Operation& write) {
      if (write.end < read.begin) first = std::max(first, write.value);
      if (write.begin <= read.end) during.last = std::max(during.last, write.value);
    });
    during.first = std::min(during.first, first);
  }
  return during;
}

std::uint64_t count_meetings(std::span<const Lane> peers) {
  std::uint64_t meetings = 0;
  for (const Lane& peer : peers.subspan(1)) meetings += measure_coverage(peers[0], peer).meetings;
  return meetings;
}

std::map<int, Stop> stops_in(const Witness& witness, std::span<const ThreadLog> thread_logs,
                             const Setting& setting) {
  const TimeFrame frame(thread_logs);
  std::map<int, Stop> found;
  for (int thread = 0; thread < std::ssize(thread_logs); ++thread) {
    const ThreadLog& log = thread_logs[thread];
    int best = 1;
    for (std::size_t at = log.stop_count - std::min(log.stop_count, log.stops.size()); at < log.stop_count;
         ++at) {
      const Stop& stop = log.stops[at % log.stops.size()];
      if (stop.burst >= log.bursts) continue;
      const bool writes = is_writer(setting, thread);
      const int fit = fit_of(witness,
                             {.thread = thread,
                              .value = log.value_at(stop.operation, writes),
                              .begin = frame(log.spans[stop.burst].begin)},
                             writes);
      if (fit < best) continue;
      best = fit;
      found[thread] = stop;
    }
  }
  return found;
}

}  // namespace bhat::recording
