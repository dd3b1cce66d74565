// For each way that the threads may have got so far, this keeps the set of all stacks that there may be.
// The sets are held from the top down, and share what lies deeper. So pushes that overlap multiply the number
// of stacks, but only add to the work: it is exponential in the number of threads alone.
#include "stack/all_stacks.hpp"

#include <algorithm>
#include <new>
#include <unordered_map>

#include "history/value_numbers.hpp"

namespace bhat::stack {
namespace {

// Equal sets are the same number.
class StackSets {
 public:
  static constexpr Index kNone = 0;
  /// The item under all others.
  static constexpr Index kFloor = 0;

  StackSets() { node(kNobody, kNone, kNone); }

  Index only_empty() { return node(kFloor, kNone, kNone); }
  [[nodiscard]] bool has_empty(Index set) const { return top(set) == kFloor; }
  Index pushed(Index set, Index item) { return node(item, set, kNone); }

  [[nodiscard]] Index popped(Index set, Index item) const {
    while (top(set) < item) set = others(set);
    return top(set) == item ? under(set) : kNone;
  }

  Index popped_of_any(Index set) {
    Index all = kNone;
    for (; set != kNone; set = others(set)) all = united(all, under(set));
    return all;
  }

  Index united(Index a, Index b, int depth = 0) {
    if (a == b || a == kNone || b == kNone) return std::max(a, b);
    if (depth > kDeepest) throw std::bad_alloc();
    if (std::pair(top(b), b) < std::pair(top(a), a)) std::swap(a, b);
    const Index known = unions_asked_.number_of(joined(a, b));
    if (known < unions_.size()) return unions_[known];
    unions_.push_back(kNone);
    const bool same_top = top(a) == top(b);
    const Index below = same_top ? united(under(a), under(b), depth + 1) : under(a);
    const Index rest = united(others(a), same_top ? others(b) : b, depth + 1);
    return unions_[known] = node(top(a), below, rest);
  }

 private:
  static constexpr int kDeepest = 20'000;  // What a thread's own stack has room for.

  static Value joined(Index high, Index low) { return static_cast<Value>(std::uint64_t{high} << 32 | low); }

  // The stacks that have `item` on one of `under`, and `others`, whose tops are all greater.
  Index node(Index item, Index under, Index others) {
    return sets_.number_of(joined(branches_.number_of(joined(item, under)), others));
  }
  [[nodiscard]] Value branch(Index set) const {
    return branches_.value(static_cast<Index>(sets_.value(set) >> 32));
  }
  [[nodiscard]] Index top(Index set) const { return static_cast<Index>(branch(set) >> 32); }
  [[nodiscard]] Index under(Index set) const { return static_cast<Index>(branch(set)); }
  [[nodiscard]] Index others(Index set) const { return static_cast<Index>(sets_.value(set)); }

  ValueNumbers branches_;
  ValueNumbers sets_;
  ValueNumbers unions_asked_;
  Indexes unions_;
};

enum StackRole : unsigned { kPush = 1, kPop, kPopsNothing, kPendingPop };

// The positions that have the same number of operations behind them.
struct Level {
  struct Position {
    Fingerprint done;
    Index stacks;
  };

  std::vector<Position> positions;
  Indexes heads;  // Of each position in turn.
  std::unordered_map<Fingerprint, Index, Fingerprint::Hash> places;
};

class AllStacks {
 public:
  AllStacks(const Chains& chains, const Deadline& deadline) : chains_(chains), deadline_(deadline) {}

  Attempt follow() {
    const std::size_t width = chains_.firsts.size();
    Level level{{{{}, sets_.only_empty()}}, chains_.firsts, {}};
    Index obstacle = kNobody;
    for (std::uint64_t turns = 0; !level.positions.empty(); std::swap(level, next_)) {
      next_.positions.clear();
      next_.heads.clear();
      next_.places.clear();
      for (std::size_t at = 0; at < level.positions.size(); ++at) {
        if (turns++ % 256 == 0) deadline_.keep();
        const Chains::Heads heads = std::span(level.heads).subspan(at * width, width);
        const Index urgent = chains_.most_urgent(heads);
        if (urgent == kNobody) return {};
        const Stamp now = chains_.steps[heads[urgent]].due;
        if (obstacle == kNobody || now > chains_.steps[obstacle].due) obstacle = heads[urgent];
        go_on_from(level.positions[at], heads, now);
      }
    }
    return {Attempt::Status::fails, obstacle};
  }

 private:
  Index after(const ChainStep& step, Index stacks) {
    if (step.role == kPush) return sets_.pushed(stacks, step.item);
    if (step.role == kPop) return sets_.popped(stacks, step.item);
    if (step.role == kPendingPop) return sets_.popped_of_any(stacks);
    return sets_.has_empty(stacks) ? sets_.only_empty() : StackSets::kNone;
  }

  void go_on_from(const Level::Position& from, Chains::Heads heads, Stamp now) {
    bool tried_a_pending_pop = false;  // One that can go is as good as another.
    for (Index chain = 0; chain < heads.size(); ++chain) {
      if (!chains_.can_go(heads, chain, now)) continue;
      const ChainStep& step = chains_.steps[heads[chain]];
      if (step.role == kPendingPop && std::exchange(tried_a_pending_pop, true)) continue;
      const Index stacks = after(step, from.stacks);
      if (stacks == StackSets::kNone) continue;
      Fingerprint done = from.done;
      done.add(heads[chain]);
      const auto [place, is_new] = next_.places.try_emplace(done, next_.positions.size());
      if (is_new) {
        next_.positions.push_back({done, stacks});
        next_.heads.insert(next_.heads.end(), heads.begin(), heads.end());
        next_.heads[next_.heads.size() - heads.size() + chain] = step.next;
      } else {
        Index& known = next_.positions[place->second].stacks;
        known = sets_.united(known, stacks);
      }
    }
  }

  const Chains& chains_;
  const Deadline& deadline_;
  StackSets sets_;
  Level next_;
};

}  // namespace

Attempt follow_all_stacks(std::span<const Operation> ops, Action pop, const Deadline& deadline) {
  // Values that no pop had are all alike, and a push of one that never returned need never happen.
  ValueNumbers popped;
  popped.number_of(kNil);
  for (const Operation& op : ops) {
    if (op.action == pop && !pending(op)) popped.number_of(op.value);
  }
  const Index unseen = popped.size();
  Chains chains;
  for (const Operation& op : ops) {
    const Index item = std::min(unseen, popped.number_of(op.value));
    const unsigned push = op.value == kNil || (pending(op) && item == unseen) ? 0U : kPush;
    const StackRole take = pending(op) ? kPendingPop : op.value == kNil ? kPopsNothing : kPop;
    chains.add(op, item, op.action == pop ? take : push);
  }
  chains.link();
  return AllStacks(chains, deadline).follow();
}

}  // namespace bhat::stack
