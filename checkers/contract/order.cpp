#include "contract/order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace bhat::contract {
namespace {

using Order = QueueContract::Order;

// First in, first out: no value may come out after one that was pushed after it. So of those that have come
// out, only the newest matter: each producer's last, and that whose push began last.
class Newest {
 public:
  Newest(const Items& all, Order order)
      : all_(all), across_producers_(order == Order::fifo), of_lane_(all.history.lanes.size()) {}

  void start_again() {
    ++pass_;
    of_all_ = kNobody;
  }

  void add(Index item) {
    const Interval& push = all_.at(all_.items[item].in);
    std::pair<Index, Index>& own = of_lane_[push.lane];
    own = std::max(own, {pass_, item});
    if (of_all_ == kNobody || push.begin > latest_begin_)
      std::tie(of_all_, latest_begin_) = std::pair(item, push.begin);
  }

  [[nodiscard]] Index pushed_after(Index item) const {
    const Place in = all_.items[item].in;
    const auto [pass, own] = of_lane_[all_.at(in).lane];
    if (pass == pass_ && own > item && all_.at(in).end != kNever) return own;
    const bool other = across_producers_ && of_all_ != kNobody && all_.at(in).end < latest_begin_;
    return other ? of_all_ : kNobody;
  }

 private:
  const Items& all_;
  bool across_producers_;
  Index pass_ = 1;
  std::vector<std::pair<Index, Index>> of_lane_;  // A pass, and an item.
  Index of_all_ = kNobody;
  Stamp latest_begin_ = 0;
};

std::span<const Index> popped_in(const Items& all, Index interval) {
  return std::span(all.popped).subspan(all.intervals[interval].first, all.intervals[interval].count);
}

Violation overtaken(const Items& all, Index older, Index newer) {
  return all.violation(fmt::format("{} was overtaken: {} was pushed after it, but popped first.",
                                   all.show(all.items[older].in), all.show(all.items[newer].in)),
                       all.items[newer].out, {older, newer});
}

std::optional<Violation> within_each_consumer(const Items& all, Newest& newest) {
  Index lane = kNobody;
  for (const Index item : all.popped) {
    if (const Index own = all.at(all.items[item].out).lane; std::exchange(lane, own) != own)
      newest.start_again();
    if (const Index newer = newest.pushed_after(item); newer != kNobody) return overtaken(all, item, newer);
    newest.add(item);
  }
  return std::nullopt;
}

// By stamps. A value that never came out counts as popped after all the others.
std::optional<Violation> across_consumers(const Items& all, Newest& newest, bool overwrites) {
  const auto consumer = [&](Index item) { return all.at(all.items[item].out).lane; };
  const bool all_came_out = all.unseen.empty() || overwrites;
  if (all.popped.empty() || (all_came_out && consumer(all.popped.front()) == consumer(all.popped.back())))
    return std::nullopt;

  const Indexes by_end = all.sorted(Action::dequeue, &Interval::end);
  auto ended = by_end.begin();
  const auto check = [&](Stamp begin, std::span<const Index> items) -> std::optional<Violation> {
    for (; ended != by_end.end() && all.intervals[*ended].end < begin; ++ended) {
      for (const Index item : popped_in(all, *ended)) newest.add(item);
    }
    for (const Index item : items) {
      if (const Index newer = newest.pushed_after(item); newer != kNobody) return overtaken(all, item, newer);
    }
    return std::nullopt;
  };
  newest.start_again();
  for (const Index pops : all.sorted(Action::dequeue, &Interval::begin)) {
    if (auto fault = check(all.intervals[pops].begin, popped_in(all, pops))) return fault;
  }
  if (all_came_out) return std::nullopt;
  newest.start_again();
  ended = by_end.begin();
  return check(all.first_pending_pop, all.unseen);
}

// One producer's values all came out to one consumer, in order.
bool are_in_one_order(const Items& all) {
  if (all.items.empty()) return true;
  const auto [first, last] = std::pair(all.items.front(), all.items.back());
  return all.unseen.empty() && all.at(first.in).lane == all.at(last.in).lane &&
         all.at(first.out).lane == all.at(last.out).lane && std::ranges::is_sorted(all.popped);
}

// Of any range of items, that which stays longest: a segment tree.
class LongestStays {
 public:
  LongestStays(const Items& all, bool overwrites)
      : all_(all), overwrites_(overwrites), tree_(2 * all.items.size()) {
    const auto size = static_cast<Index>(all.items.size());
    for (Index item = 0; item < size; ++item) tree_[size + item] = item;
    for (std::size_t node = size; node-- > 1;) tree_[node] = longer(tree_[2 * node], tree_[2 * node + 1]);
  }

  // Requires that the range is not empty.
  [[nodiscard]] Index among(Index first, Index end) const {
    Index best = first;
    for (std::size_t low = first + all_.items.size(), high = end + all_.items.size(); low < high;
         low /= 2, high /= 2) {
      if (low % 2 == 1) best = longer(best, tree_[low++]);
      if (high % 2 == 1) best = longer(best, tree_[--high]);
    }
    return best;
  }

  [[nodiscard]] Stamp until(Index item) const {
    return overwrites_ && !all_.items[item].came_out() ? std::numeric_limits<Stamp>::min()
                                                       : all_.stays_until(all_.items[item]);
  }

 private:
  [[nodiscard]] Index longer(Index one, Index other) const {
    return std::pair(until(one), all_.items[one].out.index) <
                   std::pair(until(other), all_.items[other].out.index)
               ? other
               : one;
  }

  const Items& all_;
  bool overwrites_;
  Indexes tree_;
};

// Last in, first out: no value may come out while one lies above it, which was pushed between its push and
// its pop.
std::optional<Violation> out_from_under(const Items& all, bool overwrites) {
  const LongestStays stays(all, overwrites);
  Indexes producers;
  for (Index lane = 0; lane + 1 < all.first_item.size(); ++lane) {
    if (all.first_item[lane] < all.first_item[lane + 1]) producers.push_back(lane);
  }
  for (const Index item : all.popped) {
    const Item& under = all.items[item];
    const auto is_not_later = [&](const Item& other) { return !all.precedes(under.in, other.in); };
    const auto is_in_time = [&](const Item& other) { return all.precedes(other.in, under.out); };
    for (const Index lane : producers) {
      const auto end = all.items.begin() + all.first_item[lane + 1];
      const auto from = std::partition_point(all.items.begin() + all.first_item[lane], end, is_not_later);
      if (from == end || !is_in_time(*from)) continue;
      const auto to = std::partition_point(from + 1, end, is_in_time);
      const Index top = stays.among(static_cast<Index>(from - all.items.begin()),
                                    static_cast<Index>(to - all.items.begin()));
      const Item& above = all.items[top];
      const bool stayed =
          above.came_out() ? all.precedes(under.out, above.out) : all.at(under.out).end < stays.until(top);
      if (stayed && is_in_time(above))
        return all.violation(fmt::format("{} was overtaken: {} lay under it, but was popped first.",
                                         all.show(above.in), all.show(under.in)),
                             under.out, {item, top});
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Violation> find_overtaking(const Items& items, const QueueContract& contract) {
  if (contract.order == Order::any) return std::nullopt;
  if (contract.order == Order::lifo) return out_from_under(items, contract.overwrites);
  if (are_in_one_order(items)) return std::nullopt;
  Newest newest(items, contract.order);
  std::optional<Violation> fault = within_each_consumer(items, newest);
  return fault ? fault : across_consumers(items, newest, contract.overwrites);
}

}  // namespace bhat::contract
