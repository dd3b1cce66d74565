// The general search, after Lowe's just-in-time linearization.
//
// Operations take turns in the order of their ends. At each turn the search holds the configurations in which
// all earlier ones have taken effect, and looks for ways to make this one take effect: at once, or after some
// of the others that are open. A configuration has a bit or two for each open operation and nothing for the
// past, so wherever the history is quiet it is just a state, and what came before can go.
//
// It works depth first, which finds a linearization quickly if there is one, over a window of turns. When the
// window is full it either finishes its oldest turn or, as a first attempt, forgets it.
#pragma once

#include <bhat/deadline.hpp>

#include <deque>
#include <set>

#include "search/configs.hpp"
#include "search/supply.hpp"

namespace bhat::search {

struct Problem {
  std::span<const Operation> operations;  ///< Lane by lane, in program order.
  const Symbols& symbols;
  const Model& model;
  const Deadline& deadline;
  Stamp until = kNever;  ///< Those that are due later need not take effect.
  std::size_t window_bytes = std::size_t{1} << 23;
  /// For a register. With it the search is quicker, but a failure's obstacle may come before the fault.
  const Supply* supply = nullptr;
};

class Search {
 public:
  enum class Status { holds, fails, stuck };

  explicit Search(const Problem& problem);

  /// Goes on until it knows, or has taken `patience` steps without getting further. Throws OutOfTime.
  Status run(std::uint64_t patience = kNoLimit);

  /// The operation that it has not got past, and when that is due. All that are due before can take effect.
  [[nodiscard]] std::uint32_t obstacle() const { return schedule_.by_due[furthest_]; }
  [[nodiscard]] Stamp obstacle_due() const { return schedule_.roles[obstacle()].due; }
  /// After a failure, the states in which it was tried.
  [[nodiscard]] std::set<State> states_tried();

 private:
  struct Turn {
    [[nodiscard]] bool has_work() const { return expanded < configs.size(); }

    Indexes open;  // By when they are due, so the first is the one whose turn it is.
    Configs configs;
    std::size_t tried = 0;     // So many have had that one take effect at once,
    std::size_t expanded = 0;  // and so many have had each of the others go first.
  };

  void start();
  Turn& turn(std::size_t number) { return turns_[number - oldest_]; }
  void add_turn();
  void drop_oldest();
  std::size_t choose_turn(std::uint64_t steps_stuck);

  void work_on(std::size_t number);
  void expand(std::size_t number);
  bool take_effect(std::size_t number, std::uint32_t index);
  void go_first(std::size_t number, std::uint32_t index);
  bool pay_observers(std::size_t number);
  bool enables_a_change(std::size_t number);
  void pass_on(std::size_t number);
  void arrive(std::size_t number);
  void keep(std::size_t number);

  [[nodiscard]] bool free_to_go(const Config& config, std::size_t number, std::uint32_t index) const;
  [[nodiscard]] std::uint32_t first_unspent(const Config& config, std::size_t number,
                                            const Indexes& group) const;
  [[nodiscard]] bool can_be_hidden(std::uint32_t index) const;
  [[nodiscard]] bool lacks_a_value(std::size_t number);
  bool legal(std::uint32_t index, State& state) const;

  Problem problem_;
  Schedule schedule_;
  std::size_t last_turn_;  // One past the last that matters.

  std::deque<Turn> turns_;
  Turn spare_;
  std::size_t oldest_ = 0;
  std::size_t deepest_ = 0;  // No later turn has work.
  std::size_t furthest_ = 0;
  std::size_t begun_ = 0;
  std::size_t bytes_ = 0;
  bool may_forget_ = true;
  bool forgot_ = false;
  bool done_ = false;

  Config from_;
  Config next_;
  State trial_;
  Indexes tried_;
};

}  // namespace bhat::search
