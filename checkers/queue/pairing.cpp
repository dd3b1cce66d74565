// The n-th value to come out is the n-th that went in. So the search takes an enqueue and its dequeue
// together, and never holds what is in the queue: its state is how far each thread's enqueues have got, and
// how far its dequeues. The number of states is then linear in the history's length.
//
// That is exact where the stamps show all order. Where they do not, the two sides may be tied to each other
// by program order, and a second search keeps track of that in an ImpliedOrder.
#include "queue/pairing.hpp"

#include <algorithm>

#include "history/backtrack.hpp"
#include "history/value_numbers.hpp"
#include "queue/implied_order.hpp"

namespace bhat::queue {
namespace {

class Pairing {
 public:
  /// An enqueue and a dequeue, or with no enqueue a dequeue that found nothing.
  struct Move {
    Index put;
    Index take;
  };

  Pairing(const Chains& chains, Index items, ImpliedOrder* order)
      : chains_(chains), steps_(chains.steps), order_(order), links_(steps_.size()), counts_(items) {
    Indexes members;
    for (Index chain = 0; chain < chains.firsts.size(); ++chain) {
      for (Index step = chains.firsts[chain]; step != kNobody; step = steps_[step].next)
        members.push_back(step);
      puts_.push_back(kNobody);
      takes_.push_back(kNobody);
      Index empty = kNobody;
      for (; !members.empty(); members.pop_back()) {
        const Index step = members.back();
        if (steps_[step].role == kFindsEmpty) empty = step;
        links_[step] = {chain, std::exchange(heads_for(step)[chain], step), empty};
        count(step, 1);
      }
    }
  }

  [[nodiscard]] Index obstacle() const {
    const Index chain = chains_.most_urgent(takes_);
    return chain == kNobody ? kNobody : takes_[chain];
  }

  void list(std::vector<Move>& moves) {
    const Stamp takes_due = steps_[obstacle()].due;
    const Index urgent_put = chains_.most_urgent(puts_);
    const Stamp puts_due = urgent_put == kNobody ? kNever : steps_[puts_[urgent_put]].due;
    begun_by(takes_due, takes_, puts_due, ready_takes_);
    begun_by(std::min(takes_due, puts_due), puts_, puts_due, ready_puts_);
    for (const Index take : ready_takes_) {
      if (steps_[take].role == kFindsEmpty && may_be_empty(take, puts_due))
        return moves.assign(1, {kNobody, take});
    }
    for (const Index put : ready_puts_) {
      for (const Index take : ready_takes_) {
        if (!fits(put, take)) continue;
        if (costs_nothing(put, take, puts_due)) return moves.assign(1, {put, take});
        moves.push_back({put, take});
      }
    }
    std::ranges::stable_sort(moves, {}, [&](const Move& move) {
      const Stamp put = steps_[move.put].due;
      const Stamp take = steps_[move.take].due;
      return std::tuple(put == kNever || take == kNever, take, put);
    });
  }

  bool make(const Move& move) {
    for (const Index step : {move.put, move.take}) {
      if (step == kNobody) continue;
      heads_for(step)[links_[step].chain] = links_[step].next;
      count(step, -1);
      done_.add(step);
    }
    latest_begins_.push_back(std::max(latest_begins_.back(), steps_[move.take].begin));
    if (order_ == nullptr) return true;
    order_->save();
    const Index first = move.put != kNobody ? move.put : move.take;
    const auto comes_before = [&](Index step, const Indexes& heads) {
      return std::ranges::all_of(heads,
                                 [&](Index head) { return head == kNobody || order_->add(step, head); });
    };
    if ((first == move.take || order_->add(first, move.take)) && comes_before(first, puts_) &&
        comes_before(move.take, takes_))
      return true;
    undo(move);
    return false;
  }

  void undo(const Move& move) {
    for (const Index step : {move.put, move.take}) {
      if (step == kNobody) continue;
      heads_for(step)[links_[step].chain] = step;
      count(step, 1);
      done_.remove(step);
    }
    latest_begins_.pop_back();
    if (order_ != nullptr) order_->restore();
  }

  [[nodiscard]] Fingerprint position() const { return done_; }
  [[nodiscard]] Fingerprint state() const {
    return order_ != nullptr ? order_->with_choices(done_, puts_, takes_) : done_;
  }

 private:
  struct Links {
    Index chain = kNobody;
    Index next = kNobody;   // On its own side.
    Index empty = kNobody;  // The first in its chain, from it on, that found nothing.
  };

  // Of a value's operations that are left.
  struct Count {
    int puts = 0;
    int takes = 0;
  };

  Indexes& heads_for(Index step) { return steps_[step].role == kPut ? puts_ : takes_; }

  void count(Index step, int more) {
    if (steps_[step].role == kPut) counts_[steps_[step].item].puts += more;
    if (steps_[step].role == kTake) counts_[steps_[step].item].takes += more;
  }

  // Whether some dequeue that is left, and began by then, found the queue empty.
  [[nodiscard]] bool has_empty_by(Stamp time) const {
    return std::ranges::any_of(takes_, [&](Index head) {
      return head != kNobody && links_[head].empty != kNobody && steps_[links_[head].empty].begin <= time;
    });
  }

  // Of like operations, the one that is due first might as well go first. But a dequeue that begins later
  // keeps the queue from being empty for longer.
  [[nodiscard]] bool is_as_good(const ChainStep& a, const ChainStep& b, Stamp puts_due) const {
    return !chains_.hides_order && a.item == b.item && a.role == b.role && a.due <= b.due &&
           (a.role == kPut || a.begin <= std::max(b.begin, puts_due) || !has_empty_by(a.due));
  }

  void begun_by(Stamp time, const Indexes& heads, Stamp puts_due, Indexes& begun) const {
    begun.clear();
    for (const Index head : heads) {
      if (head == kNobody || steps_[head].begin > time) continue;
      if (std::ranges::any_of(begun,
                              [&](Index other) { return is_as_good(steps_[other], steps_[head], puts_due); }))
        continue;
      std::erase_if(begun, [&](Index other) { return is_as_good(steps_[head], steps_[other], puts_due); });
      begun.push_back(head);
    }
  }

  // All that is done can come before all that is left. Then it might as well be now.
  [[nodiscard]] bool may_be_empty(Index take, Stamp puts_due) const {
    if (std::max(latest_begins_.back(), steps_[take].begin) > puts_due) return false;
    const auto is_before = [&](Index head) { return head != kNobody && order_->before(head, take); };
    return order_ == nullptr ||
           (std::ranges::none_of(puts_, is_before) && std::ranges::none_of(takes_, is_before));
  }

  [[nodiscard]] bool fits(Index put, Index take) const {
    const Count& count = counts_[steps_[put].item];
    if (steps_[take].role == kPendingTake) return steps_[put].due != kNever && count.puts > count.takes;
    return steps_[take].role == kTake && steps_[take].item == steps_[put].item;
  }

  // The two belong together, and no dequeue could need to find the queue empty first.
  [[nodiscard]] bool costs_nothing(Index put, Index take, Stamp puts_due) const {
    const Count& count = counts_[steps_[put].item];
    if (chains_.hides_order || steps_[take].role != kTake || count.puts != 1 || count.takes != 1)
      return false;
    return steps_[take].begin <= puts_due || !has_empty_by(steps_[put].due);
  }

  const Chains& chains_;
  const std::vector<ChainStep>& steps_;
  ImpliedOrder* order_;
  std::vector<Links> links_;
  std::vector<Count> counts_;
  Indexes puts_;  // The heads of each side.
  Indexes takes_;
  std::vector<Stamp> latest_begins_{std::numeric_limits<Stamp>::min()};  // Of the dequeues up to each move.
  Fingerprint done_;
  Indexes ready_puts_;
  Indexes ready_takes_;
};

}  // namespace

Attempt pair_up(std::span<const Operation> ops, const Deadline& deadline) {
  Chains chains;
  ValueNumbers items;
  for (const Operation& op : ops) {
    const unsigned put = op.value == kNil ? 0U : kPut;
    const Role take = pending(op) ? kPendingTake : op.value == kNil ? kFindsEmpty : kTake;
    const bool puts = op.action == Action::enqueue;
    chains.add(op, items.number_of(puts || take == kTake ? op.value : kNil), puts ? put : take);
  }
  chains.link();
  Pairing by_stamps(chains, items.size(), nullptr);
  const Attempt attempt = backtrack(by_stamps, deadline);
  if (attempt.status == Attempt::Status::fails || !chains.hides_order) return attempt;

  ImpliedOrder order(chains, items.size(), deadline);
  if (order.contradiction() != kNobody) return {Attempt::Status::fails, order.contradiction()};
  Pairing exact(chains, items.size(), &order);
  return backtrack(exact, deadline);
}

}  // namespace bhat::queue
