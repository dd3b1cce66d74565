// A call that only looks takes effect as soon as it is right, and a change as late as it can.
#include "set/membership.hpp"

#include <bhat/model.hpp>

#include <algorithm>

#include "history/backtrack.hpp"
#include "history/builtin_operations.hpp"
#include "history/value_numbers.hpp"

namespace bhat::set {
namespace {

// An add or a remove whose result is not known is legal in either state.
enum SetRole : unsigned {
  kSeesAbsent = 1,
  kSeesPresent,
  kAddsNew,
  kRemovesPresent,
  kAdds,
  kRemoves,
  kReadsAll
};

unsigned role_of(const Call& call) {
  const Value result = answer_of(call);
  const char name = call.name()[0];
  if (call.action() == Action::read) return call.pending() ? 0U : kReadsAll;
  if (name == 'a') return result == kNil ? kAdds : result == kTrue ? kAddsNew : kSeesPresent;
  if (name == 'r') return result == kNil ? kRemoves : result == kTrue ? kRemovesPresent : kSeesAbsent;
  return result == kNil ? 0U : result == kTrue ? kSeesPresent : kSeesAbsent;
}

class Membership {
 public:
  struct Move {
    Index step;
    Index chain : 31;
    Index flips : 1;
  };

  explicit Membership(const History& history) {
    ValueNumbers numbers;
    chains_.steps.reserve(count_operations(history));
    for_each_operation(history, [&](const Operation& op) {
      const Call call(op, history.symbols);
      const unsigned role = role_of(call);
      if (role != kReadsAll) return chains_.add(op, numbers.number_of(call.value()), role);
      chains_.add(op, static_cast<Index>(reads_.size()), role);
      WholeRead& read = reads_.emplace_back();
      for (const Value element : elements_read(op, history.symbols))
        read.print.add(read.items.emplace_back(numbers.number_of(element)));
    });
    chains_.link();
    heads_ = chains_.firsts;
    present_.resize(numbers.size());
    if (reads_.empty()) return;
    left_.resize(numbers.size());
    for (const ChainStep& step : chains_.steps) count(step, 1);
  }

  Index obstacle() {
    urgent_ = chains_.most_urgent(heads_);
    return urgent_ == kNobody ? kNobody : heads_[urgent_];
  }

  void list(std::vector<Move>& moves) const {
    const ChainStep& urgent = chains_.steps[heads_[urgent_]];
    const bool only_its_element = reads_.empty() && !chains_.hides_order;
    for (Index chain = 0; chain < heads_.size(); ++chain) {
      if (!chains_.can_go(heads_, chain, urgent.due)) continue;
      const ChainStep& step = chains_.steps[heads_[chain]];
      if ((only_its_element && step.item != urgent.item) || !is_legal(step)) continue;
      const Move move{heads_[chain], chain & 0x7FFF'FFFF, flips(step) ? 1U : 0U};
      if (costs_nothing(step)) return moves.assign(1, move);
      if (move.flips != 0 || step.due != kNever) moves.push_back(move);
    }
    if (moves.size() > 1) put_in_order(moves, urgent);
  }

  bool make(const Move& move) {
    const ChainStep& step = chains_.steps[move.step];
    heads_[move.chain] = step.next;
    done_.add(move.step);
    count(step, -1);
    if (move.flips != 0) flip(step.item);
    return true;
  }

  void undo(const Move& move) {
    const ChainStep& step = chains_.steps[move.step];
    heads_[move.chain] = move.step;
    done_.remove(move.step);
    count(step, 1);
    if (move.flips != 0) flip(step.item);
  }

  [[nodiscard]] Fingerprint position() const { return done_; }
  [[nodiscard]] Fingerprint state() const { return {done_.low + members_.high, done_.high - members_.low}; }

 private:
  struct WholeRead {
    Indexes items;
    Fingerprint print;
  };

  // Of an element's operations that are left. They are counted only if the whole set is ever read.
  struct Left {
    int adds = 0;
    int others = 0;  // That remove it, or need it absent.
    int reads_with_it = 0;
  };

  void count(const ChainStep& step, int more) {
    if (reads_.empty() || step.role == 0 || step.role == kSeesPresent) return;
    if (step.role != kReadsAll) {
      (step.role == kAdds || step.role == kAddsNew ? left_[step.item].adds : left_[step.item].others) += more;
      return;
    }
    reads_left_ += more;
    for (const Index item : reads_[step.item].items) left_[item].reads_with_it += more;
  }

  void flip(Index item) {
    present_[item] = !present_[item];
    present_[item] ? members_.add(item) : members_.remove(item);
  }

  [[nodiscard]] bool flips(const ChainStep& step) const {
    if (step.role == kAdds || step.role == kAddsNew) return !present_[step.item];
    return (step.role == kRemoves || step.role == kRemovesPresent) && present_[step.item];
  }

  // Once in, it stays. So it goes in after the last read that lacks it, and then at once.
  [[nodiscard]] bool is_last_word(const ChainStep& step) const {
    return !reads_.empty() && (step.role == kAdds || step.role == kAddsNew) && left_[step.item].others == 0;
  }

  [[nodiscard]] bool is_legal(const ChainStep& step) const {
    if (step.role == kReadsAll) return reads_[step.item].print == members_;
    if (is_last_word(step) && left_[step.item].reads_with_it < reads_left_) return false;
    if (step.role >= kAdds) return true;
    return present_[step.item] == (step.role == kSeesPresent || step.role == kRemovesPresent);
  }

  [[nodiscard]] bool costs_nothing(const ChainStep& step) const {
    return step.role <= kSeesPresent || step.role == kReadsAll ||
           (is_last_word(step) && left_[step.item].adds == 1);
  }

  // The urgent one, then those on its element, each by when it is due. Of like ones, the first will do.
  void put_in_order(std::vector<Move>& moves, const ChainStep& urgent) const {
    const auto step = [&](const Move& move) -> const ChainStep& { return chains_.steps[move.step]; };
    std::ranges::sort(moves, {}, [&](const Move& move) {
      return std::tuple(urgent.role == kReadsAll || step(move).item != urgent.item, step(move).due,
                        move.step);
    });
    if (chains_.hides_order) return;
    auto kept = moves.begin();
    for (const Move& move : moves) {
      const auto alike = [&](const Move& other) {
        return step(other).item == step(move).item && step(other).role == step(move).role;
      };
      if (std::none_of(moves.begin(), kept, alike)) *kept++ = move;
    }
    moves.erase(kept, moves.end());
  }

  Chains chains_;
  Indexes heads_;
  Index urgent_ = kNobody;
  std::vector<WholeRead> reads_;
  std::vector<bool> present_;
  std::vector<Left> left_;
  int reads_left_ = 0;
  Fingerprint members_;
  Fingerprint done_;
};

}  // namespace

Attempt follow_membership(const History& history, const Deadline& deadline, std::uint64_t patience) {
  Membership membership(history);
  return backtrack(membership, deadline, patience);
}

}  // namespace bhat::set
