#pragma once

#include <bhat/deadline.hpp>

#include "history/chains.hpp"

namespace bhat::queue {

/// Which of a queue's operations must come before which: by their stamps and threads, by the choices made so
/// far, and by all that first in, first out implies from those. A wrong choice then shows when it is made,
/// and not only once the values that it concerns come out.
class ImpliedOrder {
 public:
  ImpliedOrder(const Chains& chains, Index items, const Deadline& deadline);

  /// A step that would have to come before itself, with no choice made; or kNobody.
  [[nodiscard]] Index contradiction() const { return contradiction_; }

  [[nodiscard]] bool before(Index a, Index b) const {
    return clocks_[b * width_ + nodes_[a].chain] > nodes_[a].place;
  }

  /// Chooses that `a` comes before `b`. False if that leads to a contradiction; then it must be restored.
  bool add(Index a, Index b);

  void save() { saved_.push_back(changes_.size()); }
  void restore();

  /// `print`, with what the choices say of the steps from those heads on.
  [[nodiscard]] Fingerprint with_choices(Fingerprint print, const Indexes& puts, const Indexes& takes) const;

 private:
  struct Node {
    Index chain = kNobody;
    Index place = 0;
    Index partner = kNobody;  // For a value that goes in once and comes out once: its other step.
    // The last of each sort in its chain, up to itself. The first two have partners.
    Index last_put = kNobody;
    Index last_take = kNobody;
    Index last_empty = kNobody;
  };

  struct Change {
    std::size_t at;
    Index was;
  };

  void place_in_chains(const Chains& chains);
  void start_clocks(const Chains& chains);
  std::vector<bool> find_partners(Index items);
  void put_leftovers_last(const std::vector<bool>& ever_taken);
  bool link(Index a, Index b);
  bool follow_up();
  bool draw_conclusions(Index step, const Node& earlier);

  const std::vector<ChainStep>& steps_;
  const Deadline& deadline_;
  std::size_t width_;
  std::vector<Indexes> members_;  // Of each chain.
  std::vector<Node> nodes_;
  Indexes clocks_;           // For each step and chain: how many of that chain's steps come before it.
  Indexes unchosen_clocks_;  // The same, with no choice made.
  Indexes changed_until_;    // In each chain.
  std::vector<std::size_t> raised_;  // Places in `clocks_` that have yet to be followed up.
  std::vector<Change> changes_;
  std::vector<std::size_t> saved_;
  Indexes source_;
  Index contradiction_ = kNobody;
  std::uint64_t work_ = 0;
};

}  // namespace bhat::queue
