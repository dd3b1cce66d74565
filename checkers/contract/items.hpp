// A queue's history, with each pop matched to its push.
#pragma once

#include <bhat/verdict.hpp>

#include "history/index.hpp"

namespace bhat::contract {

/// One of the history's bursts. They are numbered lane by lane, in program order.
struct Interval {
  Stamp begin;
  Stamp end;
  Index lane;
  Action action;
  Index first;  ///< Its first item; for pops, its first place in `Items::popped`.
  Index count;  ///< How many values it moved.
};

/// An operation: its interval, and its place in its thread's program order.
struct Place {
  Index interval = kNobody;
  Index index = 0;
};

/// A value that a push accepted.
struct Item {
  Place in;
  Place out;

  [[nodiscard]] bool came_out() const { return out.interval != kNobody; }
};

/// An answer of full or empty.
struct Refusal {
  Place place;
  Index moved;  ///< How many of its interval's values had been moved before it.
};

class Items {
 public:
  /// Throws Error if a value is pushed twice.
  explicit Items(const History& its_history);

  [[nodiscard]] const Interval& at(Place place) const { return intervals[place.interval]; }
  [[nodiscard]] bool precedes(Place first, Place second) const {
    return at(first).lane == at(second).lane ? first.index < second.index && at(first).end != kNever
                                             : at(first).end < at(second).begin;
  }
  /// Until when it is sure to stay, if nothing is overwritten.
  [[nodiscard]] Stamp stays_until(const Item& item) const {
    return item.came_out() ? at(item.out).begin : first_pending_pop;
  }
  /// The intervals of that action that moved any value, by their begins or their ends.
  [[nodiscard]] Indexes sorted(Action action, Stamp Interval::*by) const;

  [[nodiscard]] std::string show(Place place) const;
  /// Its witness has the pushes and pops of the items `shown`, and any `others`.
  [[nodiscard]] Violation violation(std::string sentence, Place culprit, const Indexes& shown,
                                    const std::vector<Place>& others = {}) const;

  const History& history;
  std::vector<Interval> intervals;
  std::vector<Item> items;  ///< Lane by lane, in program order.
  Indexes first_item;       ///< Of each lane, and then the number of items.
  Indexes popped;           ///< The item of each pop, lane by lane in program order.
  Indexes unseen;           ///< The items that never came out.
  std::vector<Refusal> fulls;
  std::vector<Refusal> empties;
  Stamp first_pending_pop = kNever;  ///< The begin of one that never returned, and may have taken any value.

  /// A value that is damaged, repeated or was never pushed. If there is one, the rest is incomplete.
  std::optional<Violation> mismatch;

 private:
  [[nodiscard]] Operation operation(Place place) const;
  void add_burst(Index lane, const Burst& burst, Index index);
  void match();
  [[nodiscard]] Violation explain_mismatch(Place pop, Index item) const;

  std::vector<Value> values_;                        // Of the items.
  std::vector<std::pair<Index, Index>> operations_;  // Where each interval's start and end in its lane.
};

}  // namespace bhat::contract
