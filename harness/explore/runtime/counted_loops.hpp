#pragma once

#include <bit>
#include <cstdint>
#include <map>

namespace bhat::exploration {

/// The loops that have been seen to count their turns as they wait, by the place of a step in them.
class CountedLoops {
 public:
  [[nodiscard]] bool any() const { return !times_endless_.empty(); }
  [[nodiscard]] bool contains(const void* pc) const { return times_endless_.contains(pc); }

  /// For how many steps it is to run alone. One that has outlasted that is taken to be endless, and from then
  /// on gets the full time only now and then.
  [[nodiscard]] int patience(const void* pc, bool in_a_large_search) const {
    const auto known = times_endless_.find(pc);
    if (known == times_endless_.end() || std::has_single_bit(known->second + 1)) return 1 << 15;
    return in_a_large_search ? 1 << 4 : 1 << 8;
  }

  /// True if it is new.
  bool note(const void* pc, bool ended) {
    const auto [known, is_new] = times_endless_.try_emplace(pc, 0);
    known->second += ended ? 0 : 1;
    return is_new;
  }

 private:
  std::map<const void*, std::uint64_t> times_endless_;
};

}  // namespace bhat::exploration
