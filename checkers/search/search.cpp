// The search's window of turns, and the order of its work. search/moves.cpp has what it does at one turn.
#include "search/search.hpp"

#include <algorithm>
#include <utility>

namespace bhat::search {

Search::Search(const Problem& problem)
    : problem_(problem), schedule_(problem.operations, problem.symbols, problem.model) {
  const auto matters = [&](std::uint32_t index) { return schedule_.roles[index].due <= problem.until; };
  last_turn_ = std::ranges::partition_point(schedule_.by_due, matters) - schedule_.by_due.begin();
  start();
}

void Search::start() {
  turns_.clear();
  oldest_ = deepest_ = begun_ = bytes_ = 0;
  from_ = next_ = {problem_.model.initial, Bits(schedule_.words), Bits(schedule_.words)};
  arrive(0);
}

void Search::add_turn() {
  const std::size_t number = oldest_ + turns_.size();
  Turn added = std::exchange(spare_, {});
  if (!turns_.empty()) added.open.assign(turns_.back().open.begin() + 1, turns_.back().open.end());
  const Stamp now = schedule_.roles[schedule_.by_due[number]].due;
  const auto turn_of = [&](std::uint32_t index) { return schedule_.roles[index].turn; };
  for (; begun_ < schedule_.by_begin.size() && problem_.operations[schedule_.by_begin[begun_]].begin <= now;
       ++begun_) {
    const std::uint32_t index = schedule_.by_begin[begun_];
    added.open.insert(std::ranges::upper_bound(added.open, turn_of(index), {}, turn_of), index);
  }
  bytes_ += sizeof(Turn) + 4 * added.open.size();
  furthest_ = std::max(furthest_, number);
  turns_.push_back(std::move(added));
}

void Search::drop_oldest() {
  spare_ = std::move(turns_.front());
  turns_.pop_front();
  ++oldest_;
  forgot_ = forgot_ || spare_.has_work();
  bytes_ -= sizeof(Turn) + 4 * spare_.open.size() + spare_.configs.bytes();
  spare_.open.clear();
  spare_.configs.clear();
  spare_.tried = spare_.expanded = 0;
}

// One that has work, unless none has.
std::size_t Search::choose_turn(std::uint64_t steps_stuck) {
  const auto full = [&] { return bytes_ > problem_.window_bytes; };
  while (turns_.size() > 1 && (!turns_.front().has_work() || (may_forget_ && full()))) drop_oldest();
  deepest_ = std::max(deepest_, oldest_);
  while (deepest_ > oldest_ && !turn(deepest_).has_work()) --deepest_;
  // To show that there is no way, oldest first is best: each turn is then whole before it is built on.
  const bool sweep = full() || (steps_stuck > 64 && steps_stuck % 2 == 0 && !forgot_);
  return sweep ? oldest_ : deepest_;
}

Search::Status Search::run(std::uint64_t patience) {
  std::size_t reached = furthest_;
  for (std::uint64_t steps = 0, stuck = 0; !done_; ++steps, ++stuck) {
    if (steps % 16 == 0) problem_.deadline.keep();
    if (std::exchange(reached, furthest_) != furthest_) stuck = 0;
    if (stuck >= patience) return Status::stuck;

    const std::size_t number = choose_turn(stuck);
    if (turn(number).has_work()) {
      work_on(number);
    } else if (std::exchange(forgot_, false)) {
      may_forget_ = false;
      start();
    } else {
      return Status::fails;
    }
  }
  return Status::holds;
}

std::set<State> Search::states_tried() {
  std::set<State> states;
  for (std::size_t i = 0; i < turns_.back().configs.size(); ++i) {
    turns_.back().configs.load(i, from_);
    states.insert(from_.state);
  }
  return states;
}

}  // namespace bhat::search
