// Where order is that of intervals, a queue of distinct values is linearizable unless
//   a value comes out that had not gone in, or comes out twice;
//   one value overtakes another; or
//   a dequeue finds the queue empty, though at every instant of the call some value had to be in it.
// These are looked for twice. Under less order than the history has, any that is found is real. Under more,
// if none is found the history holds.
#include "queue/queue.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "history/value_index.hpp"

namespace bhat::queue {
namespace {

// A stamp, and a place among the events at that stamp.
using Moment = std::pair<Stamp, std::uint64_t>;
constexpr Moment kAtNoTime{kNever, 0};

struct Timed {
  const Operation* op = nullptr;
  Moment begin = kAtNoTime;
  Moment end = kAtNoTime;
};

struct Item {
  Timed in;
  Timed out;
};

Timed loosely(const Operation& op) {
  return {&op, {op.begin, 0}, pending(op) ? kAtNoTime : Moment{op.end, UINT64_MAX}};
}

// Breaks each tie within a thread in favour of program order. Nothing if a thread's operations really
// overlap.
std::optional<std::vector<Timed>> strictly(const std::vector<Operation>& ops) {
  std::vector<Timed> timed(ops.size());
  std::ranges::transform(ops, timed.begin(), loosely);
  bool overlap = false;
  for_each_hidden_order(ops, [&](Index earlier, Index later) {
    Timed& last = timed[earlier];
    overlap = overlap || ops[earlier].end > ops[later].begin;
    last.end.second = last.begin.first == ops[later].begin ? last.begin.second : 0;
    timed[later].begin.second = last.end.second + 1;
  });
  return overlap ? std::nullopt : std::optional(std::move(timed));
}

class Faults {
 public:
  Faults(const History& history, const std::vector<Timed>& timed) : history_(history) {
    std::vector<Value> values;
    for (const Timed& call : timed) {
      if (call.op->action == Action::enqueue) {
        items_.push_back({call});
        values.push_back(call.op->value);
      } else {
        (pending(*call.op) ? pending_ : call.op->value == kNil ? empties_ : takes_).push_back(call);
      }
    }
    index_ = ValueIndex(values);
    std::ranges::sort(pending_, {}, &Timed::begin);
  }

  [[nodiscard]] bool distinct() const { return index_.distinct(); }

  std::optional<Violation> find() {
    if (auto fault = match_takes(); fault || !distinct()) return fault;
    // Values that were never seen again may have gone to pending dequeues. First to first can do no worse.
    std::ranges::sort(items_, {}, [](const Item& item) { return item.in.end; });
    auto spare = pending_.begin();
    for (Item& item : items_) {
      if (item.out.op == nullptr && item.in.end != kAtNoTime && spare != pending_.end()) item.out = *spare++;
    }
    // Of the items up to each one, that which stays longest.
    for (const Item& item : items_) {
      stayers_.push_back(stayers_.empty() || stayers_.back()->out.begin < item.out.begin ? &item
                                                                                         : stayers_.back());
    }
    if (auto fault = overtaking()) return fault;
    return false_emptiness();
  }

 private:
  [[nodiscard]] std::string show(const Timed& call) const { return history_.symbols.show(call.op->value); }

  [[nodiscard]] Violation fault(std::vector<const Item*> items, const Timed& culprit,
                                std::string sentence) const {
    // If one of them was never seen again, those before it show why no pending dequeue could have taken it.
    const auto unseen = [](const Item* item) { return item->out.end == kAtNoTime; };
    const auto last = std::find_if(items.rbegin(), items.rend(), unseen);
    const Item* const stop = last != items.rend() && !stayers_.empty() ? *last : items_.data();
    for (const Item* item = items_.data(); item != stop; ++item) {
      if (unseen(item) && item->out.op != nullptr) items.push_back(item);
    }

    std::vector<Operation> operations;
    for (const Item* item : items) {
      operations.push_back(*item->in.op);
      if (item->out.op != nullptr) operations.push_back(*item->out.op);
    }
    Witness witness = make_witness(history_, std::move(operations), *culprit.op);
    witness.sentence = std::move(sentence);
    return {Kind::not_linearizable, std::move(witness)};
  }

  std::optional<Violation> match_takes() {
    std::ranges::stable_sort(takes_, {}, &Timed::begin);
    for (const Timed& take : takes_) {
      const std::uint32_t found = index_.find(take.op->value);
      if (found == kNobody) return fault({}, take, show(take) + " was dequeued, but never enqueued.");
      if (!distinct()) continue;
      Item& item = items_[found];
      if (item.out.op != nullptr)
        return fault({&item}, take, show(take) + " was enqueued once, but dequeued twice.");
      if (take.end < item.in.begin || precedes(*take.op, *item.in.op))
        return fault({&item}, take, show(take) + " was dequeued before it was enqueued.");
      item.out = take;
    }
    return std::nullopt;
  }

  // Of the items that were in before `moment`, that which stays longest.
  [[nodiscard]] const Item* stayer_before(Moment moment) const {
    const std::size_t count =
        std::ranges::partition_point(items_, [&](const Item& item) { return item.in.end < moment; }) -
        items_.begin();
    return count > 0 ? stayers_[count - 1] : nullptr;
  }

  [[nodiscard]] std::optional<Violation> overtaking() const {
    for (const Item& item : items_) {
      const Item* ahead = stayer_before(item.in.begin);
      if (ahead == nullptr || item.out.end >= ahead->out.begin) continue;
      return fault(
          {&item, ahead}, item.out,
          fmt::format("{} was dequeued while {}, which had been enqueued before it, was still in the queue.",
                      show(item.in), show(ahead->in)));
    }
    return std::nullopt;
  }

  // In the order of their begins, so that a stretch in which the queue was full is walked only once.
  std::optional<Violation> false_emptiness() {
    std::ranges::stable_sort(empties_, {}, &Timed::begin);
    Moment full_until{std::numeric_limits<Stamp>::min(), 0};
    for (const Timed& empty : empties_) {
      full_until = walk_while_full(std::max(full_until, empty.begin), empty.end, nullptr);
      if (full_until <= empty.end) continue;
      std::vector<const Item*> chain;
      walk_while_full(empty.begin, empty.end, &chain);
      return fault(chain, empty,
                   "A dequeue found the queue empty, but it held a value all through the call.");
    }
    return std::nullopt;
  }

  // The first moment at which the queue may be empty, or one past `limit`.
  Moment walk_while_full(Moment at, Moment limit, std::vector<const Item*>* chain) const {
    for (const Item* item = stayer_before(at); item != nullptr && item->out.begin > at && at <= limit;
         item = stayer_before(at)) {
      if (chain != nullptr) chain->push_back(item);
      at = item->out.begin;
    }
    return at;
  }

  const History& history_;
  std::vector<Item> items_;
  std::vector<const Item*> stayers_;
  std::vector<Timed> takes_;
  std::vector<Timed> empties_;
  std::vector<Timed> pending_;
  ValueIndex index_{{}};
};

}  // namespace

std::vector<Operation> without_refused_enqueues(const History& history) {
  std::vector<Operation> ops = flatten(history);
  std::erase_if(ops, [](const Operation& op) { return op.action == Action::enqueue && op.value == kNil; });
  return ops;
}

std::optional<Verdict> check(const History& history) {
  const std::vector<Operation> ops = without_refused_enqueues(history);
  std::vector<Timed> timed(ops.size());
  std::ranges::transform(ops, timed.begin(), loosely);
  Faults certain(history, timed);
  if (auto fault = certain.find()) return Verdict::violated(std::move(*fault));
  if (!certain.distinct()) return std::nullopt;
  const auto strict = strictly(ops);
  return strict && !Faults(history, *strict).find() ? std::optional(Verdict::holds()) : std::nullopt;
}

}  // namespace bhat::queue
