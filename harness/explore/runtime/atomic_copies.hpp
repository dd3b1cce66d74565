#pragma once

#include <map>

#include "explore/runtime/basics.hpp"

namespace bhat::exploration {

/// Where the subject has been seen to make eight or more relaxed loads, or stores, one after the other in
/// both time and memory. Interleaving each of those would multiply the states and show no new kind of fault.
class AtomicCopies {
 public:
  /// Of each atomic access.
  void note(int thread, const Request& request);
  /// Whether the two are neighbours in one half of a copy.
  [[nodiscard]] bool joins(Range one, Range other) const;
  [[nodiscard]] bool any() const { return !copies_.empty(); }

 private:
  struct Run {
    Act act = Act::fence;
    Range last;
    Range all;
  };

  PerThread<Run> runs_;
  std::map<const std::byte*, std::size_t> copies_;  // Their sizes.
};

}  // namespace bhat::exploration
