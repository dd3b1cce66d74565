// A history as a few chains of operations, each of which must take effect in order. A thread is one chain,
// which threads that come later may continue. An operation that never returned is a chain by itself.
#pragma once

#include "history/index.hpp"

namespace bhat {

/// An operation, at the place that it has in the flattened history.
struct ChainStep {
  Stamp begin = 0;
  Stamp due = kNever;  ///< Its end, or that of a later operation of its thread if that is sooner.
  Index next = kNobody;
  Index item : 28 = 0;  ///< Its value, as a number from 0.
  Index role : 4 = 0;   ///< What it does, in the checker's own terms. With 0 it is in no chain.
};

class Chains {
 public:
  /// Lane by lane, in program order.
  void add(const Operation& op, Index item, unsigned role);
  /// After the last.
  void link();

  /// Each chain's next step, or kNobody. Together they say how far a linearization has got.
  using Heads = std::span<const Index>;

  /// The chain whose head is due first. kNobody if all are left that need never take effect.
  [[nodiscard]] Index most_urgent(Heads heads) const {
    Index urgent = kNobody;
    Stamp due = kNever;
    for (Index chain = 0; chain < returning; ++chain) {
      if (heads[chain] != kNobody && steps[heads[chain]].due < due) due = steps[heads[urgent = chain]].due;
    }
    return urgent;
  }

  /// Whether that chain's head may be next, when the most urgent is due `now`.
  [[nodiscard]] bool can_go(Heads heads, Index chain, Stamp now) const {
    if (heads[chain] == kNobody || steps[heads[chain]].begin > now) return false;
    if (chain < returning) return true;
    const Wait& wait = waits[chain - returning];
    return wait.last == kNobody || heads[wait.chain] < wait.first || heads[wait.chain] > wait.last;
  }

  /// The steps of its thread that come before one that never returned.
  struct Wait {
    Index chain = kNobody;
    Index first = kNobody;
    Index last = kNobody;
  };

  std::vector<ChainStep> steps;
  Indexes firsts;
  Index returning = 0;       ///< So many chains come first, whose operations all returned.
  std::vector<Wait> waits;   ///< For each of the others, which are in the order of their begins.
  bool hides_order = false;  ///< The stamps do not show all of program order.

 private:
  Indexes lane_starts_;
  ThreadId thread_ = 0;
};

/// Stands for a set of numbers, which may come and go. Two sets have the same with a chance of 2^-128.
struct Fingerprint {
  void add(std::uint64_t number) { low += mixed(2 * number + 1), high += mixed(2 * number + 2); }
  void remove(std::uint64_t number) { low -= mixed(2 * number + 1), high -= mixed(2 * number + 2); }
  bool operator==(const Fingerprint&) const = default;

  struct Hash {
    std::size_t operator()(const Fingerprint& print) const noexcept { return print.low; }
  };

  static std::uint64_t mixed(std::uint64_t x) {
    for (int round = 0; round < 3; ++round) x = (x ^ x >> 31) * 0x9E37'79B9'7F4A'7C15;
    return x ^ x >> 32;
  }

  std::uint64_t low = 0;
  std::uint64_t high = 0;
};

/// What a checker of chains finds.
struct Attempt {
  enum class Status { holds, fails, gave_up };

  Status status = Status::holds;
  Index obstacle = kNobody;  ///< The step that it did not get past.
};

}  // namespace bhat
