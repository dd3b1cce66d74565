// What the search does at one turn. `from_` is the configuration in hand and `next_` the one being made.
//
// Three rules keep it from trying every subset of the open operations:
//   An observer takes effect as soon as it can, since that costs nothing.
//   A write hides each other open write or append, as if that had come just before. That one may still come
//   later instead. Of like operations, the one that is due first goes first.
#include <xxhash.h>

#include <algorithm>

#include "search/search.hpp"

namespace bhat::search {

bool Search::legal(std::uint32_t index, State& state) const {
  return problem_.model.step(state, Call(problem_.operations[index], problem_.symbols));
}

bool Search::free_to_go(const Config& config, std::size_t number, std::uint32_t index) const {
  const std::uint32_t before = schedule_.roles[index].follows;
  return before == kNobody || schedule_.roles[before].turn < number ||
         config.paid[schedule_.roles[before].slot];
}

// One that its thread's next operation waits for must have a definite place.
bool Search::can_be_hidden(std::uint32_t index) const {
  return schedule_.roles[index].effect >= Effect::overwrites && !schedule_.roles[index].followed;
}

std::uint32_t Search::first_unspent(const Config& config, std::size_t number, const Indexes& group) const {
  const Stamp now = schedule_.roles[schedule_.by_due[number]].due;
  for (const std::uint32_t index : group) {
    if (problem_.operations[index].begin > now) break;
    if (!config.spent[schedule_.roles[index].slot] && free_to_go(config, number, index)) return index;
  }
  return kNobody;
}

void Search::work_on(std::size_t number) {
  Turn& now = turn(number);
  if (now.tried == now.configs.size()) {
    if (now.configs.load(now.expanded++, from_)) expand(number);
  } else if (now.configs.load(now.tried++, from_) &&
             schedule_.roles[now.open[0]].effect != Effect::observes && take_effect(number, now.open[0])) {
    pay_observers(number);
    pass_on(number);
  }
}

void Search::expand(std::size_t number) {
  tried_.clear();
  for (const std::uint32_t index : turn(number).open) {
    const Role& role = schedule_.roles[index];
    if (role.effect == Effect::observes || from_.spent[role.slot] || !free_to_go(from_, number, index))
      continue;
    const Operation& op = problem_.operations[index];
    const auto alike = [&](std::uint32_t other) {
      // An append that a put has hidden does not pay for one that began after that.
      const bool owes_more = role.effect == Effect::accumulates && from_.paid[schedule_.roles[other].slot] &&
                             !from_.paid[role.slot];
      return problem_.operations[other].action == op.action && problem_.operations[other].value == op.value &&
             !owes_more;
    };
    if (!role.followed && std::ranges::any_of(tried_, alike)) continue;
    if (!role.followed) tried_.push_back(index);
    if (role.turn != number) go_first(number, index);
  }
  for (const Indexes& group : schedule_.pending) {
    if (const std::uint32_t index = first_unspent(from_, number, group); index != kNobody)
      go_first(number, index);
  }
}

bool Search::take_effect(std::size_t number, std::uint32_t index) {
  next_.state = from_.state;
  if (!legal(index, next_.state)) return false;
  next_.paid = from_.paid;
  next_.spent = from_.spent;
  const Role& role = schedule_.roles[index];
  next_.spent.set(role.slot);
  if (role.due != kNever) next_.paid.set(role.slot);
  if (role.effect != Effect::overwrites) return true;
  for (const std::uint32_t other : turn(number).open) {
    if (can_be_hidden(other) && free_to_go(from_, number, other)) next_.paid.set(schedule_.roles[other].slot);
  }
  return true;
}

void Search::go_first(std::size_t number, std::uint32_t index) {
  if (!take_effect(number, index)) return;
  const bool seen = pay_observers(number);
  const Role& own = schedule_.roles[turn(number).open[0]];
  if (own.effect == Effect::observes && next_.paid[own.slot]) return pass_on(number);
  // A write that nothing depends on might as well be hidden, or come later.
  if (!can_be_hidden(index) || seen || enables_a_change(number)) keep(number);
}

// In the order of turns, which is program order too, so one pass does.
bool Search::pay_observers(std::size_t number) {
  bool any = false;
  for (const std::uint32_t index : turn(number).open) {
    const Role& role = schedule_.roles[index];
    if (role.effect != Effect::observes || next_.paid[role.slot] || !free_to_go(next_, number, index))
      continue;
    if (!legal(index, trial_ = next_.state)) continue;
    next_.paid.set(role.slot);
    any = true;
  }
  return any;
}

bool Search::enables_a_change(std::size_t number) {
  if (schedule_.accumulates && !(problem_.model.is_dead_end && problem_.model.is_dead_end(next_.state)))
    return true;
  const auto possible = [&](std::uint32_t index) {
    return index != kNobody && schedule_.roles[index].effect == Effect::any &&
           !next_.spent[schedule_.roles[index].slot] && legal(index, trial_ = next_.state);
  };
  return std::ranges::any_of(turn(number).open, possible) ||
         std::ranges::any_of(schedule_.pending, [&](const Indexes& group) {
           return schedule_.roles[group[0]].effect == Effect::any &&
                  possible(first_unspent(next_, number, group));
         });
}

// The operation of this turn is behind `next_`.
void Search::pass_on(std::size_t number) {
  const std::uint32_t slot = schedule_.roles[schedule_.by_due[number]].slot;
  next_.paid.clear(slot);
  next_.spent.clear(slot);
  arrive(number + 1);
}

// Carries `next_` through the turns that it has already paid for.
void Search::arrive(std::size_t number) {
  for (; number < last_turn_; ++number) {
    if (number == oldest_ + turns_.size()) add_turn();
    pay_observers(number);
    const Role& own = schedule_.roles[schedule_.by_due[number]];
    if (!next_.paid[own.slot]) return keep(number);
    if (own.effect >= Effect::overwrites && !next_.spent[own.slot])
      keep(number);  // Its last chance to be seen.
    next_.paid.clear(own.slot);
    next_.spent.clear(own.slot);
  }
  done_ = true;
}

// Some open operation needs a value that is not there, and that nothing is left to bring.
bool Search::lacks_a_value(std::size_t number) {
  const Stamp now = schedule_.roles[schedule_.by_due[number]].due;
  std::uint64_t on_offer = Supply::bit_of(next_.state[0]);
  std::uint64_t needed = 0;
  for (const std::uint32_t index : turn(number).open) {
    const Supply::Need& own = problem_.supply->of[index];
    if (!next_.spent[schedule_.roles[index].slot]) on_offer |= own.leaves;
    if (!next_.paid[schedule_.roles[index].slot] && own.last_source <= now) needed |= own.needs;
  }
  return (needed & ~on_offer) != 0;
}

void Search::keep(std::size_t number) {
  if (problem_.supply != nullptr && lacks_a_value(number)) return;
  Turn& now = turn(number);
  // An operation that is paid exactly when it is spent must stand alike in two that are compared.
  std::uint64_t seed = 0;
  for (const std::uint32_t index : now.open) {
    if (!can_be_hidden(index) && next_.spent[schedule_.roles[index].slot])
      seed = seed * 1'000'003 + index + 1;
  }
  bytes_ -= now.configs.bytes();
  now.configs.add(next_, XXH3_64bits_withSeed(next_.state.data(), next_.state.size() * sizeof(Value), seed));
  bytes_ += now.configs.bytes();
  deepest_ = std::max(deepest_, number);
}

}  // namespace bhat::search
