#include "contract/order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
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

// Of any range of items, that with the greatest key: a segment tree.
template <class Key>
class Greatest {
 public:
  Greatest(const Items& all, Key key) : key_(key), tree_(2 * all.items.size()) {
    const auto size = static_cast<Index>(all.items.size());
    for (Index item = 0; item < size; ++item) tree_[size + item] = item;
    for (std::size_t node = size; node-- > 1;) tree_[node] = greater(tree_[2 * node], tree_[2 * node + 1]);
  }

  // Requires that the range is not empty.
  [[nodiscard]] Index among(Index first, Index end) const {
    Index best = first;
    for (std::size_t low = first + tree_.size() / 2, high = end + tree_.size() / 2; low < high;
         low /= 2, high /= 2) {
      if (low % 2 == 1) best = greater(best, tree_[low++]);
      if (high % 2 == 1) best = greater(best, tree_[--high]);
    }
    return best;
  }

 private:
  [[nodiscard]] Index greater(Index one, Index other) const { return key_(one) < key_(other) ? other : one; }

  Key key_;
  Indexes tree_;
};

// The first and the end of one producer's items that were pushed between the push and the pop of `under`.
std::pair<Index, Index> pushed_above(const Items& all, const Item& under, Index producer) {
  const auto is_not_later = [&](const Item& other) { return !all.precedes(under.in, other.in); };
  const auto is_in_time = [&](const Item& other) { return all.precedes(other.in, under.out); };
  const auto end = all.items.begin() + all.first_item[producer + 1];
  const auto from = std::partition_point(all.items.begin() + all.first_item[producer], end, is_not_later);
  const auto to = from == end || !is_in_time(*from) ? from : std::partition_point(from + 1, end, is_in_time);
  return {from - all.items.begin(), to - all.items.begin()};
}

// Last in, first out: no value may come out while one lies above it. `key` says until when an item stays, and
// `key_of_pop` when one has come out, by the same measure.
template <class Key, class KeyOfPop>
std::optional<Violation> out_from_under(const Items& all, std::span<const Index> popped, Key key,
                                        KeyOfPop key_of_pop) {
  const Greatest greatest(all, key);
  Indexes producers;
  for (Index lane = 0; lane + 1 < all.first_item.size(); ++lane) {
    if (all.first_item[lane] < all.first_item[lane + 1]) producers.push_back(lane);
  }
  for (const Index item : popped) {
    const Item& under = all.items[item];
    for (const Index producer : producers) {
      const auto [from, to] = pushed_above(all, under, producer);
      if (from == to) continue;
      const Index top = greatest.among(from, to);
      if (key(top) > key_of_pop(under) && all.precedes(all.items[top].in, under.out))
        return all.violation(fmt::format("{} was overtaken: {} lay under it, but was popped first.",
                                         all.show(all.items[top].in), all.show(under.in)),
                             under.out, {item, top});
    }
  }
  return std::nullopt;
}

// The value above is known to have stayed by the stamps, or because the same consumer popped it later.
std::optional<Violation> against_lifo(const Items& all, bool overwrites) {
  const auto until = [&](Index item) {
    return overwrites && !all.items[item].came_out() ? std::numeric_limits<Stamp>::min()
                                                     : all.stays_until(all.items[item]);
  };
  std::optional<Violation> fault =
      out_from_under(all, all.popped, until, [&](const Item& under) { return all.at(under.out).end; });
  for (auto first = all.popped.begin(), end = first; !fault && first != all.popped.end(); first = end) {
    const Index consumer = all.at(all.items[*first].out).lane;
    const auto is_its = [&](Index item) {
      return all.items[item].came_out() && all.at(all.items[item].out).lane == consumer;
    };
    end = std::find_if_not(first, all.popped.end(), is_its);
    fault = out_from_under(
        all, {first, end}, [&](Index item) { return is_its(item) ? all.items[item].out.index : 0; },
        [](const Item& under) { return under.out.index; });
  }
  return fault;
}

}  // namespace

std::optional<Violation> find_overtaking(const Items& items, const QueueContract& contract) {
  if (contract.order == Order::any) return std::nullopt;
  if (contract.order == Order::lifo) return against_lifo(items, contract.overwrites);
  if (are_in_one_order(items)) return std::nullopt;
  Newest newest(items, contract.order);
  std::optional<Violation> fault = within_each_consumer(items, newest);
  return fault ? fault : across_consumers(items, newest, contract.overwrites);
}

}  // namespace bhat::contract
