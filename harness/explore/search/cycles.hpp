#pragma once

#include "explore/execution/execution.hpp"

namespace bhat::exploration {

/// The states that the search has yet to finish with, and the moves among them. It finds those from which no
/// fair moves lead out: a memory model must show the latest store in the end, so a loop that only an old
/// value or a spurious failure could end may go on for ever.
class Cycles {
 public:
  /// States are numbered in the order of these calls. It was first reached `from` another by those moves.
  void add_state(std::uint32_t state, std::uint32_t from, std::span<const Move> moves);
  /// A fair move from one unfinished state to another.
  void add_move(std::uint32_t from, std::uint32_t to) { moves_.emplace_back(to, from); }
  /// A fair move from it leads to the end, or to a finished state.
  void add_exit(std::uint32_t state) { find(state).end = End::leaves; }
  /// A loop from it was given up on.
  void add_endless_loop(std::uint32_t state) { find(state).end = std::max(find(state).end, End::unknown); }

  /// The strongly connected component whose first state is `root`.
  template <class Visit>
  void for_each_from(std::uint32_t root, Visit visit) {
    for (const State& state : from(root)) visit(state.number);
  }

  struct Finding {
    std::optional<Schedule> hang;  ///< The moves from `root` to a state that is never left.
    bool doubt = false;            ///< Some state is left, if at all, by a loop that was given up on.
  };
  /// Judges that component, and forgets it.
  Finding finish(std::uint32_t root);

 private:
  enum class End : std::uint8_t { never, unknown, leaves };

  struct State {
    std::uint32_t number;
    std::uint32_t from;
    std::size_t arrival_end;  // Its moves are those in `arrivals_` from the end of the previous state's.
    End end = End::never;
  };

  std::span<State> from(std::uint32_t number);
  State& find(std::uint32_t number) { return from(number).front(); }
  void spread_ends(std::uint32_t root);

  std::vector<State> states_;
  Schedule arrivals_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> moves_;  // To, and from.
};

}  // namespace bhat::exploration
