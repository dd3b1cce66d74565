#include "contract/refusals.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace bhat::contract {
namespace {

constexpr Stamp kBeforeAll = std::numeric_limits<Stamp>::min();

// How many values had been moved by the pushes or the pops that had begun, or ended, by any time.
class Totals {
 public:
  Totals(const Items& all, Action action, Stamp Interval::*by)
      : intervals(all.sorted(action, by)), stamps_(intervals.size()), sums_(intervals.size() + 1) {
    for (std::size_t at = 0; at < intervals.size(); ++at) {
      stamps_[at] = all.intervals[intervals[at]].*by;
      sums_[at + 1] = sums_[at] + all.intervals[intervals[at]].count;
    }
  }

  // Times are mostly asked for in order, so it looks just past the last answer first.
  [[nodiscard]] std::size_t rank_before(Stamp time) const {
    constexpr std::size_t kNear = 8;
    if (last_ == 0 || stamps_[last_ - 1] < time) {
      for (const std::size_t end = last_ + kNear; last_ < end; ++last_) {
        if (last_ == stamps_.size() || stamps_[last_] >= time) return last_;
      }
    }
    return last_ = std::ranges::lower_bound(stamps_, time) - stamps_.begin();
  }
  [[nodiscard]] std::size_t rank_after(Stamp time) const {
    return time == kNever ? stamps_.size() : rank_before(time + 1);
  }
  [[nodiscard]] std::int64_t before(Stamp time) const { return sums_[rank_before(time)]; }
  [[nodiscard]] std::int64_t up_to(Stamp time) const { return sums_[rank_after(time)]; }

  Indexes intervals;

 private:
  std::vector<Stamp> stamps_;
  std::vector<std::int64_t> sums_;
  mutable std::size_t last_ = 0;
};

// The first of the lane's items whose push began after those of an interval.
Index first_begun_after(const Items& all, Index interval) {
  const Interval& own = all.intervals[interval];
  const auto begun = [&](const Item& item) { return all.at(item.in).begin <= own.begin; };
  const auto next = all.items.begin() + own.first + own.count;
  const auto end = all.items.begin() + all.first_item[own.lane + 1];
  return static_cast<Index>((next == end || !begun(*next) ? next : std::partition_point(next, end, begun)) -
                            all.items.begin());
}

// The earliest answer of empty, by its end, of those that began after any time.
class NextEmpty {
 public:
  explicit NextEmpty(const Items& all) : all_(all), by_begin_(all.empties) {
    std::ranges::stable_sort(by_begin_, {}, [&](const Refusal& one) { return all.at(one.place).begin; });
    first_ = by_begin_;
    for (std::size_t at = first_.size(); at-- > 1;) {
      if (all.at(first_[at].place).end < all.at(first_[at - 1].place).end) first_[at - 1] = first_[at];
    }
  }

  [[nodiscard]] std::optional<Place> after(Stamp time) const {
    const std::size_t at =
        std::ranges::upper_bound(by_begin_, time, {},
                                 [&](const Refusal& one) { return all_.at(one.place).begin; }) -
        by_begin_.begin();
    return at < first_.size() ? std::optional(first_[at].place) : std::nullopt;
  }

 private:
  const Items& all_;
  std::vector<Refusal> by_begin_;
  std::vector<Refusal> first_;
};

// The same producer's next value, if it has one and that came out.
std::optional<Index> popped_successor(const Items& all, Index item) {
  const bool has_one = item + 1 < all.first_item[all.at(all.items[item].in).lane + 1];
  return has_one && all.items[item + 1].came_out() ? std::optional(item + 1) : std::nullopt;
}

std::optional<Violation> find_vanished(const Items& all) {
  const Index item =
      std::ranges::min(all.unseen, {}, [&](Index one) { return all.at(all.items[one].in).end; });
  const std::optional<Place> empty = NextEmpty(all).after(all.at(all.items[item].in).end);
  if (!empty || all.at(*empty).end >= all.first_pending_pop) return std::nullopt;
  Indexes shown{item};
  if (const std::optional<Index> next = popped_successor(all, item)) shown.push_back(*next);
  return all.violation(
      fmt::format("{} was lost: it was pushed, and never came out, though the queue was later found empty.",
                  all.show(all.items[item].in)),
      *empty, shown);
}

// A value is overwritten when it is the oldest in a full queue. So as many as the capacity were pushed, none
// before it, by the time that it is known to have gone.
std::optional<Violation> find_wrongly_overwritten(const Items& all, const QueueContract& contract) {
  const NextEmpty empties(all);
  const Totals begun(all, Action::enqueue, &Interval::begin);
  const Totals ended(all, Action::enqueue, &Interval::end);
  const bool ordered = contract.order <= QueueContract::Order::per_producer;
  for (const Index item : all.unseen) {
    const Place in = all.items[item].in;
    // Of several in a row, the last has the fewest after it.
    if (item + 1 < all.items.size() && !all.items[item + 1].came_out() &&
        all.items[item + 1].in.interval == in.interval)
      continue;
    const Interval& push = all.at(in);
    std::optional<Place> gone = empties.after(push.end);
    const std::optional<Index> next =
        ordered && push.end != kNever ? popped_successor(all, item) : std::nullopt;
    const bool by_next = next && (!gone || all.at(all.items[*next].out).end < all.at(*gone).end);
    if (by_next) gone = all.items[*next].out;
    if (!gone || all.at(*gone).end >= all.first_pending_pop) continue;

    const std::int64_t own_first = all.first_item[push.lane];
    const std::int64_t earlier =
        item - own_first + std::max<std::int64_t>(0, ended.before(push.begin) - (push.first - own_first));
    const std::int64_t later = begun.up_to(all.at(*gone).end) - earlier - 1;
    if (later >= static_cast<std::int64_t>(std::max<std::uint64_t>(contract.capacity, 1))) continue;
    return all.violation(
        fmt::format("{} was lost: only {} pushed after it before it was gone, too few to overwrite it.",
                    all.show(in), later == 1 ? "1 value was" : fmt::format("{} values were", later)),
        *gone, by_next ? Indexes{item, *next} : Indexes{item});
  }
  return std::nullopt;
}

Violation wrongly_empty(const Items& all, Place empty, const Indexes& inside) {
  return all.violation(
      fmt::format("A pop was wrongly empty: {} was inside all through the call.",
                  inside.size() == 1 ? all.show(all.items[inside[0]].in) : "one or another of these values"),
      empty, inside);
}

// A value whose push had ended, and which the same thread was still to pop.
std::optional<Violation> empty_before_own_pop(const Items& all) {
  const auto pushed_by = [&](Index item) { return all.at(all.items[item].in).end; };
  Index lane = kNobody;
  Index oldest = kNobody;
  std::size_t at = all.popped.size();
  for (auto empty = all.empties.rbegin(); empty != all.empties.rend(); ++empty) {
    const Interval& pops = all.at(empty->place);
    if (std::exchange(lane, pops.lane) != pops.lane) oldest = kNobody;
    for (; at > pops.first + empty->moved; --at) {
      const Index item = all.popped[at - 1];
      if (all.at(all.items[item].out).lane == lane &&
          (oldest == kNobody || pushed_by(item) <= pushed_by(oldest)))
        oldest = item;
    }
    if (oldest != kNobody && pushed_by(oldest) < pops.begin)
      return wrongly_empty(all, empty->place, {oldest});
  }
  return std::nullopt;
}

// For any time, of the values that had been pushed by then, that which was popped last.
class LongestStaying {
 public:
  explicit LongestStaying(const Items& all)
      : pushes_(all, Action::enqueue, &Interval::end), longest_{{kBeforeAll, kNobody}} {
    for (const Index number : pushes_.intervals) {
      std::pair<Stamp, Index> best = longest_.back();
      const Interval& pushes = all.intervals[number];
      for (Index item = pushes.first; item < pushes.first + pushes.count; ++item) {
        if (all.items[item].came_out() && all.stays_until(all.items[item]) > best.first)
          best = {all.stays_until(all.items[item]), item};
      }
      longest_.push_back(best);
    }
  }

  // The first time from `time` at which the queue may be empty, or one past `limit`.
  Stamp walk(Stamp time, Stamp limit, Indexes* chain = nullptr) const {
    while (time <= limit) {
      const auto [until, item] = longest_[pushes_.rank_before(time)];
      if (until <= time) break;
      if (chain != nullptr) chain->push_back(item);
      time = until;
    }
    return time;
  }

 private:
  Totals pushes_;
  std::vector<std::pair<Stamp, Index>> longest_;
};

class Fullness {
 public:
  explicit Fullness(const Items& all)
      : all_(all),
        pushes_(all, Action::enqueue, &Interval::begin),
        pops_(all, Action::dequeue, &Interval::end) {}

  // The most values that may have been inside at any instant of it. It stops counting at `enough`.
  [[nodiscard]] std::uint64_t during(const Refusal& full, std::uint64_t enough) const {
    const Interval& call = all_.at(full.place);
    // Its own thread's pushes count by program order.
    std::int64_t pushed =
        pushes_.up_to(call.begin) - first_begun_after(all_, full.place.interval) + call.first + full.moved;
    std::int64_t most = std::max<std::int64_t>(0, pushed - pops_.before(call.begin));
    for (std::size_t rank = pushes_.rank_after(call.begin);
         rank < pushes_.intervals.size() && std::cmp_less(most, enough); ++rank) {
      const Interval& other = all_.intervals[pushes_.intervals[rank]];
      if (other.begin > call.end) break;
      if (other.lane != call.lane) most = std::max(most, (pushed += other.count) - pops_.before(other.begin));
    }
    return most;
  }

  // The value that last made room for it.
  [[nodiscard]] Indexes last_popped_before(const Refusal& full) const {
    const std::size_t rank = pops_.rank_before(all_.at(full.place).begin);
    if (rank == 0) return {};
    const Interval& pops = all_.intervals[pops_.intervals[rank - 1]];
    return {all_.popped[pops.first + pops.count - 1]};
  }

 private:
  const Items& all_;
  Totals pushes_;
  Totals pops_;
};

}  // namespace

void excuse_overlapping_refusals(Items& items) {
  if (items.fulls.empty() && items.empties.empty()) return;
  struct Call {
    Stamp begin;
    Stamp end;
    Index lane;
    Stamp end_of_another = kBeforeAll;
  };
  std::vector<Call> calls;
  calls.reserve(items.intervals.size());
  for (const Interval& interval : items.intervals)
    calls.push_back({interval.begin, interval.end, interval.lane});
  std::ranges::stable_sort(calls, {}, &Call::begin);
  // Each becomes the latest end so far, with the latest of any other lane.
  for (std::size_t at = 1; at < calls.size(); ++at) {
    const Call& last = calls[at - 1];
    Call& call = calls[at];
    call.end_of_another = call.lane == last.lane
                              ? last.end_of_another
                              : std::max(last.end_of_another, std::min(call.end, last.end));
    if (last.end >= call.end) std::tie(call.end, call.lane) = std::pair(last.end, last.lane);
  }
  const auto overlaps = [&](const Refusal& refusal) {
    const Interval& own = items.at(refusal.place);
    const Call& begun = *(std::ranges::upper_bound(calls, own.end, {}, &Call::begin) - 1);
    const Stamp end = begun.lane != own.lane ? begun.end : begun.end_of_another;
    return end != kBeforeAll && end >= own.begin;
  };
  std::erase_if(items.fulls, overlaps);
  std::erase_if(items.empties, overlaps);
}

std::optional<Violation> find_lost(const Items& items, const QueueContract& contract) {
  if (items.unseen.empty()) return std::nullopt;
  return contract.overwrites ? find_wrongly_overwritten(items, contract) : find_vanished(items);
}

std::optional<Violation> find_wrongly_empty(const Items& items) {
  if (items.empties.empty()) return std::nullopt;
  if (auto fault = empty_before_own_pop(items)) return fault;
  // With one consumer, any value that was inside is one that it was still to pop.
  const auto lane_of_pop = [&](Index item) { return items.at(items.items[item].out).lane; };
  const Index first = items.at(items.empties.front().place).lane;
  const bool one_consumer = first == items.at(items.empties.back().place).lane &&
                            (items.popped.empty() || (lane_of_pop(items.popped.front()) == first &&
                                                      lane_of_pop(items.popped.back()) == first));
  if (one_consumer) return std::nullopt;
  const LongestStaying staying(items);
  // A stretch in which the queue held a value is walked once for each thread.
  Index lane = kNobody;
  Stamp held_until = kBeforeAll;
  for (const Refusal& empty : items.empties) {
    const Interval& call = items.at(empty.place);
    if (std::exchange(lane, call.lane) != call.lane) held_until = kBeforeAll;
    held_until = staying.walk(std::max(held_until, call.begin), call.end);
    if (held_until <= call.end) continue;
    Indexes chain;
    staying.walk(call.begin, call.end, &chain);
    return wrongly_empty(items, empty.place, chain);
  }
  return std::nullopt;
}

std::optional<Violation> find_wrongly_full(const Items& items, std::uint64_t capacity) {
  if (items.fulls.empty() || capacity == 0) return std::nullopt;
  const Fullness fullness(items);
  Index judged = kNobody;
  for (const Refusal& full : items.fulls) {
    if (std::exchange(judged, full.place.interval) == full.place.interval)
      continue;  // The first has the fewest.
    if (const std::uint64_t inside = fullness.during(full, capacity); inside < capacity)
      return items.violation(
          fmt::format("A push was wrongly full: at most {} inside, and the capacity is {}.",
                      inside == 1 ? "1 value was" : fmt::format("{} values were", inside), capacity),
          full.place, fullness.last_popped_before(full));
  }
  return std::nullopt;
}

}  // namespace bhat::contract
