// After Lee and Mathur's monitor. From the end of its push to the begin of its pop, a value is surely inside.
// One can be at the bottom if its push and its pop each have an instant at which no other is surely inside.
// Such a value may be left out without changing the verdict, and the history holds if all can go in that way.
// The only instants to try are the ends of pushes and the begins of pops, here called points.
#include "stack/bottom_first.hpp"

#include <algorithm>
#include <bit>

#include "basics/sort_runs.hpp"

namespace bhat::stack {
namespace {

constexpr int kGone = std::numeric_limits<int>::max() / 2;

// A number for each point, in a tree that has the least of each range.
class Minima {
 public:
  explicit Minima(const std::vector<int>& numbers)
      : leaves_(std::bit_ceil(numbers.size() + 2)), least_(2 * leaves_, kGone), added_(leaves_) {
    std::ranges::copy(numbers, least_.begin() + leaves_);
    for (std::size_t node = leaves_; --node > 0;) refresh(node);
  }

  /// Takes one off each number between those two points.
  void lower_between(std::size_t left, std::size_t right) {
    for (left += leaves_, right += leaves_; left / 2 != right / 2;) {
      if (left % 2 == 0) lower(left + 1);
      if (right % 2 == 1) lower(right - 1);
      refresh(left /= 2);
      refresh(right /= 2);
    }
    while ((left /= 2) > 0) refresh(left);
  }

  /// Visits and removes the points whose numbers are `most` or less.
  template <class Visit>
  void take(int most, const Visit& visit, std::size_t node = 1) {
    if (least_[node] > most) return;
    if (node >= leaves_) {
      least_[node] = kGone;
      return visit(node - leaves_);
    }
    take(most - added_[node], visit, 2 * node);
    take(most - added_[node], visit, 2 * node + 1);
    refresh(node);
  }

  /// The same from that point on, in a tree that is never lowered.
  template <class Visit>
  void take_from(std::size_t point, int most, const Visit& visit) {
    take(most, visit, leaves_ + point);
    for (std::size_t node = leaves_ + point; node > 1; node /= 2) {
      if (least_[node | 1] <= most && node % 2 == 0) take(most, visit, node + 1);
    }
  }

 private:
  void refresh(std::size_t node) {
    least_[node] = std::min(least_[2 * node], least_[2 * node + 1]) + added_[node];
  }
  void lower(std::size_t node) {
    --least_[node];
    if (node < leaves_) --added_[node];
  }

  std::size_t leaves_;
  std::vector<int> least_;
  std::vector<int> added_;  // To all below a node.
};

struct Point {
  Stamp time;
  Index pair : 31;
  Index is_push : 1;
};

// With each pop's before each push's at one time, the two in the middle have that instant's own count.
void sort_points(std::vector<Point>& points) {
  sort_runs(points, [](const Point& point) { return std::pair(point.time, +point.is_push); });
}

// One that has no instant at which nothing is surely inside.
Index wrongly_empty(const Visits& visits, const std::vector<Point>& points, const std::vector<int>& inside) {
  Indexes free_points;
  for (Index at = 0; at < points.size(); ++at) {
    if (inside[at] == 0) free_points.push_back(at);
  }
  for (const Index empty : visits.empties) {
    const Operation& op = visits.ops[empty];
    const auto next =
        std::ranges::partition_point(free_points, [&](Index at) { return points[at].time < op.begin; });
    if (next != free_points.end() && points[*next].is_push == 0 && points[*next].time > op.end) return empty;
  }
  return kNobody;
}

Index stuck_push(const Visits& visits, const std::vector<Point>& points, std::vector<int> numbers) {
  const int last = static_cast<int>(points.size()) - 1;
  Minima inside(numbers);
  // Each push has the first point that it covers, at its own point. Pops are the same in a mirror.
  struct Stay {
    Index from = 0;
    Index to = 0;
    int ends_freed = 0;
  };
  std::vector<Stay> stays(visits.pairs.size());
  std::vector<int> pop_numbers(points.size(), kGone);
  std::ranges::fill(numbers, kGone);
  for (int at = 0; at <= last; ++at) {
    const auto [push, pop] = visits.pairs[points[at].pair];
    (points[at].is_push != 0 ? stays[points[at].pair].from : stays[points[at].pair].to) = at;
    if (points[at].is_push != 0) {
      numbers[at] =
          at + 1 -
          count_near(points.rend() - at - 1, points.rend(),
                     [begin = visits.ops[push].begin](const Point& point) { return point.time >= begin; });
    } else {
      const Stamp end = pop == kNobody ? kNever : visits.ops[pop].end;
      pop_numbers[last - at] = last - at + 1 -
                               count_near(points.begin() + at, points.end(),
                                          [&](const Point& point) { return point.time <= end; });
    }
  }
  Minima pushes(numbers);
  Minima pops(pop_numbers);

  Indexes at_the_bottom;
  const auto free_end = [&](std::size_t at) {
    if (++stays[points[at].pair].ends_freed == 2) at_the_bottom.push_back(points[at].pair);
  };
  const auto free_point = [&](std::size_t at) {
    pushes.take_from(at, static_cast<int>(at), free_end);
    pops.take_from(last - at, last - static_cast<int>(at),
                   [&](std::size_t mirrored) { free_end(last - mirrored); });
  };
  // The latest first, which keeps to one stretch of the history until that is done.
  for (inside.take(0, free_point); !at_the_bottom.empty(); inside.take(0, free_point)) {
    const Stay& stay = stays[at_the_bottom.back()];
    at_the_bottom.pop_back();
    inside.lower_between(stay.from, stay.to);
  }
  const auto stuck =
      std::ranges::find_if(points, [&](const Point& point) { return stays[point.pair].ends_freed < 2; });
  return stuck == points.end() ? kNobody : visits.pairs[stuck->pair].push;
}

}  // namespace

Attempt take_out_bottom_first(const Visits& visits) {
  std::vector<Point> points;
  Indexes pair_of(visits.ops.size(), kNobody);
  for (Index pair = 0; pair < visits.pairs.size(); ++pair) {
    const auto [push, pop] = visits.pairs[pair];
    if (pop != kNobody && visits.ops[pop].end < visits.ops[push].begin) return {Attempt::Status::fails, pop};
    // One that is never surely inside can be pushed and popped in the same instant.
    if (visits.ops[push].end >= (pop != kNobody ? visits.ops[pop].begin : visits.leftovers_go_from)) continue;
    pair_of[push] = pair;
    if (pop != kNobody)
      pair_of[pop] = pair;
    else
      points.push_back({visits.leftovers_go_from, pair & 0x7FFF'FFFF, 0});
  }
  points.reserve(2 * visits.pairs.size());
  for (Index i = 0; i < pair_of.size(); ++i) {
    if (pair_of[i] == kNobody) continue;
    const bool is_push = visits.pairs[pair_of[i]].push == i;
    points.push_back(
        {is_push ? visits.ops[i].end : visits.ops[i].begin, pair_of[i] & 0x7FFF'FFFF, is_push ? 1U : 0U});
  }
  sort_points(points);
  std::vector<int> inside;
  inside.reserve(points.size());
  for (int depth = 0; const Point& point : points) inside.push_back(point.is_push != 0 ? depth++ : --depth);

  Index obstacle = wrongly_empty(visits, points, inside);
  if (obstacle == kNobody) obstacle = stuck_push(visits, points, std::move(inside));
  return {obstacle == kNobody ? Attempt::Status::holds : Attempt::Status::fails, obstacle};
}

}  // namespace bhat::stack
