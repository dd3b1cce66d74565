#pragma once

#include <bhat/deadline.hpp>

#include <deque>
#include <unordered_set>

#include "history/chains.hpp"

namespace bhat {

/// Looks depth first for moves that finish `space`, and remembers only its dead ends. It gives up after
/// `patience` of those with no progress. Throws OutOfTime. A space has:
///
///   Index obstacle()         the step that is due first, or kNobody once it is finished
///   void list(moves)         adds those that are worth trying, likeliest first, and always the same
///   bool make(move)          false if it turns out to be impossible; then nothing has changed
///   void undo(move)
///   Fingerprint position()   quick, and equal for equal states
///   Fingerprint state()      equal only for states that have the same future
template <class Space>
Attempt backtrack(Space& space, const Deadline& deadline, std::uint64_t patience = kNoLimit) {
  using Move = typename Space::Move;
  std::deque<std::pair<Move, Index>> path;  // Each move, with its place in its list.
  std::size_t forgotten = 0;                // With little patience, it would never go back to those.
  std::vector<Move> moves;
  std::unordered_set<Fingerprint, Fingerprint::Hash> dead_positions;
  std::unordered_set<Fingerprint, Fingerprint::Hash> dead_states;
  Attempt furthest{Attempt::Status::fails};
  std::size_t deepest = 0;
  std::uint64_t stuck = 0;
  Index choice = 0;
  for (std::uint64_t turns = 0;; ++turns) {
    if (turns % 256 == 0) deadline.keep();
    const Index obstacle = space.obstacle();
    if (obstacle == kNobody) return {};
    if (forgotten + path.size() > deepest || furthest.obstacle == kNobody)
      std::tie(deepest, furthest.obstacle, stuck) = std::tuple(forgotten + path.size(), obstacle, 0);

    moves.clear();
    if (choice > 0 || dead_positions.empty() || !dead_positions.contains(space.position()) ||
        !dead_states.contains(space.state()))
      space.list(moves);
    while (choice < moves.size() && !space.make(moves[choice])) ++choice;
    if (choice < moves.size()) {
      path.emplace_back(moves[choice], choice);
      choice = 0;
      if (path.size() > patience) path.pop_front(), ++forgotten;
      continue;
    }
    if (path.empty() && forgotten == 0) return furthest;
    if (++stuck > patience || path.empty()) return {Attempt::Status::gave_up, furthest.obstacle};
    dead_positions.insert(space.position());
    dead_states.insert(space.state());
    space.undo(path.back().first);
    choice = path.back().second + 1;
    path.pop_back();
  }
}

}  // namespace bhat
