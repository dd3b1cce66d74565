#pragma once

#include <cstddef>
#include <map>
#include <unordered_set>

namespace bhat::exploration {

/// Which code has counted on a guess about which bytes. Code that was wrong about one block would likely be
/// so about the next, and each time costs a new start, so it may guess no more.
class GuessingCode {
 public:
  [[nodiscard]] bool was_wrong(const void* pc) const { return wrong_.contains(pc); }
  void add(std::size_t place, const void* pc) { by_place_.emplace(place, pc); }
  /// All that has guessed about bytes which start among these.
  void blame(std::size_t place, std::size_t size) {
    for (auto at = by_place_.lower_bound(place); at != by_place_.end() && at->first < place + size; ++at)
      wrong_.insert(at->second);
  }

 private:
  std::multimap<std::size_t, const void*> by_place_;
  std::unordered_set<const void*> wrong_;
};

}  // namespace bhat::exploration
