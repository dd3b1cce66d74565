// Where order is that of intervals, a queue of distinct values is linearizable unless
//   a value comes out that had not gone in, or comes out twice;
//   one value overtakes another; or
//   a dequeue finds the queue empty, though at every instant of the call some value had to be in it.
// These are looked for twice. Under less order than the history has, any that is found is real. Under more,
// if none is found the history holds.
#include "queue/queue.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "basics/sort_runs.hpp"
#include "history/ties.hpp"
#include "history/value_numbers.hpp"
#include "queue/pairing.hpp"
#include "witness/collection.hpp"

namespace bhat::queue {
namespace {

constexpr Operation kNoDequeue{.begin = kNever, .end = kNever};

struct Item {
  const Operation* in = nullptr;
  const Operation* out = &kNoDequeue;
};

// It leaves out the values that were enqueued more than once.
class Faults {
 public:
  Faults(const History& history, std::span<const Operation> ops) : history_(history) {
    for (const Operation& op : ops) {
      if (op.action == Action::dequeue) {
        (pending(op) ? pending_ : op.value == kNil ? empties_ : takes_).push_back(&op);
      } else if (op.value != kNil) {
        const Index number = numbers_.number_of(op.value);
        if (number == items_.size())
          items_.push_back({&op});
        else
          items_[number].in = nullptr;
      }
    }
    distinct_ = std::ranges::count(items_, nullptr, &Item::in) == 0;
    sort_runs(pending_, &Operation::begin);
  }

  [[nodiscard]] bool distinct() const { return distinct_; }

  std::optional<Violation> find() {
    if (auto fault = match_takes()) return fault;
    std::erase_if(items_, [](const Item& item) { return item.in == nullptr; });
    // Values that were never seen again may have gone to pending dequeues. First to first can do no worse.
    sort_runs(items_, [](const Item& item) { return item.in->end; });
    auto spare = pending_.begin();
    for (Item& item : items_) {
      if (item.out == &kNoDequeue && item.in->end != kNever && spare != pending_.end()) item.out = *spare++;
    }
    // Of the items up to each one, that which stays longest.
    for (const Item& item : items_) {
      stayers_.push_back(stayers_.empty() || stayers_.back()->out->begin < item.out->begin ? &item
                                                                                           : stayers_.back());
    }
    if (auto fault = overtaking()) return fault;
    return false_emptiness();
  }

 private:
  [[nodiscard]] std::string show(const Operation* call) const { return history_.symbols.show(call->value); }

  [[nodiscard]] Violation fault(std::vector<const Item*> items, const Operation* culprit,
                                std::string sentence) const {
    // If one of them was never seen again, those before it show why no pending dequeue could have taken it.
    const auto unseen = [](const Item* item) { return item->out->end == kNever; };
    const auto last = std::find_if(items.rbegin(), items.rend(), unseen);
    const Item* const stop = last != items.rend() && !stayers_.empty() ? *last : items_.data();
    for (const Item* item = items_.data(); item != stop; ++item) {
      if (unseen(item) && item->out != &kNoDequeue) items.push_back(item);
    }

    std::vector<Operation> operations;
    for (const Item* item : items) {
      operations.push_back(*item->in);
      if (item->out != &kNoDequeue) operations.push_back(*item->out);
    }
    Witness witness = make_witness(history_, std::move(operations), *culprit);
    witness.sentence = std::move(sentence);
    return {Kind::not_linearizable, std::move(witness)};
  }

  std::optional<Violation> match_takes() {
    sort_runs(takes_, &Operation::begin);
    for (const Operation* take : takes_) {
      const Index found = numbers_.number_of(take->value);
      if (found >= items_.size()) return fault({}, take, show(take) + " was dequeued, but never enqueued.");
      Item& item = items_[found];
      if (item.in == nullptr) continue;
      if (item.out != &kNoDequeue)
        return fault({&item}, take, show(take) + " was enqueued once, but dequeued twice.");
      if (take->end < item.in->begin || precedes(*take, *item.in))
        return fault({&item}, take, show(take) + " was dequeued before it was enqueued.");
      item.out = take;
    }
    return std::nullopt;
  }

  // Of the items that were in before `moment`, that which stays longest.
  [[nodiscard]] const Item* stayer_before(Stamp moment, std::size_t at_most) const {
    const auto last = items_.rend() - at_most;
    const std::size_t count =
        at_most - count_near(last, items_.rend(), [&](const Item& item) { return item.in->end >= moment; });
    return count > 0 ? stayers_[count - 1] : nullptr;
  }

  [[nodiscard]] std::optional<Violation> overtaking() const {
    for (const Item& item : items_) {
      const Item* ahead = stayer_before(item.in->begin, &item - items_.data());
      if (ahead == nullptr || item.out->end >= ahead->out->begin) continue;
      return fault(
          {&item, ahead}, item.out,
          fmt::format("{} was dequeued while {}, which had been enqueued before it, was still in the queue.",
                      show(item.in), show(ahead->in)));
    }
    return std::nullopt;
  }

  // In the order of their begins, so that a stretch in which the queue was full is walked only once.
  std::optional<Violation> false_emptiness() {
    sort_runs(empties_, &Operation::begin);
    Stamp full_until = std::numeric_limits<Stamp>::min();
    for (const Operation* empty : empties_) {
      full_until = walk_while_full(std::max(full_until, empty->begin), empty->end, nullptr);
      if (full_until <= empty->end) continue;
      std::vector<const Item*> chain;
      walk_while_full(empty->begin, empty->end, &chain);
      return fault(chain, empty,
                   "A dequeue found the queue empty, but it held a value all through the call.");
    }
    return std::nullopt;
  }

  // The first moment at which the queue may be empty, or one past `limit`.
  Stamp walk_while_full(Stamp at, Stamp limit, std::vector<const Item*>* chain) const {
    for (const Item* item = stayer_before(at, items_.size());
         item != nullptr && item->out->begin > at && at <= limit; item = stayer_before(at, items_.size())) {
      if (chain != nullptr) chain->push_back(item);
      at = item->out->begin;
    }
    return at;
  }

  const History& history_;
  std::vector<Item> items_;
  std::vector<const Item*> stayers_;
  std::vector<const Operation*> takes_;
  std::vector<const Operation*> empties_;
  std::vector<const Operation*> pending_;
  ValueNumbers numbers_;
  bool distinct_ = true;
};

}  // namespace

std::optional<Verdict> check(const History& history) {
  const std::vector<Operation> ops = flatten(history);
  Faults certain(history, ops);
  if (auto fault = certain.find()) return Verdict::violated(std::move(*fault));
  if (!certain.distinct()) return std::nullopt;
  if (!hides_order(ops)) return Verdict::holds();
  const auto strict = with_ties_broken(ops);
  return strict && !Faults(history, *strict).find() ? std::optional(Verdict::holds()) : std::nullopt;
}

Verdict check_by_pairing(const History& history, const Deadline& deadline) {
  const std::vector<Operation> ops = flatten(history);
  const Judge judge = [&](std::span<const Operation> part) { return pair_up(part, deadline); };
  const Attempt attempt = judge(ops);
  if (attempt.status == Attempt::Status::holds) return Verdict::holds();
  return Verdict::violated(explain_repeats(history, few_values(ops, attempt.obstacle, Action::dequeue, judge),
                                           Action::dequeue, judge));
}

}  // namespace bhat::queue
