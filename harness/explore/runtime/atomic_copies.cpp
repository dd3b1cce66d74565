#include "explore/runtime/atomic_copies.hpp"

#include <algorithm>

namespace bhat::exploration {

void AtomicCopies::note(int thread, const Request& request) {
  constexpr std::size_t kFewestParts = 8;
  Run& run = runs_[thread];
  const Range range = range_of(request);
  if (range == run.last && request.act == run.act) return;
  const bool goes_on = request.act == run.act && request.order == Order::relaxed &&
                       !abi::is_update(run.act) &&
                       (range.start == run.all.end() || range.end() == run.all.start);
  run = {request.order == Order::relaxed ? request.act : Act::fence, range,
         goes_on ? Range{std::min(range.start, run.all.start), run.all.size + range.size} : range};
  if (run.all.size < kFewestParts * range.size) return;
  // Only the longest of those that overlap is kept, so that a copy has one middle.
  const auto overlaps = [&](const auto& copy) {
    return run.all.overlaps({const_cast<std::byte*>(copy.first), copy.second});
  };
  if (std::ranges::any_of(copies_,
                          [&](const auto& copy) { return overlaps(copy) && copy.second >= run.all.size; }))
    return;
  std::erase_if(copies_, overlaps);
  copies_[run.all.start] = run.all.size;
}

bool AtomicCopies::joins(Range one, Range other) const {
  if (one.end() != other.start && other.end() != one.start) return false;
  const Range first = one.start < other.start ? one : other;
  const auto after = copies_.upper_bound(first.start);
  if (after == copies_.begin()) return false;
  const auto [start, size] = *std::prev(after);
  const std::byte* const middle = start + size / 2;
  return first.end() < start + size && (middle <= first.start || middle > first.end());
}

}  // namespace bhat::exploration
