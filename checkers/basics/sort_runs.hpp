#pragma once

#include <algorithm>
#include <functional>
#include <vector>

namespace bhat {

/// A stable sort that merges the stretches which are in order already. A history's lanes are, so for a given
/// number of threads it takes linear time.
template <class T, class Key>
void sort_runs(std::vector<T>& items, Key key) {
  const auto less = [&](const T& a, const T& b) { return std::invoke(key, a) < std::invoke(key, b); };
  std::vector<typename std::vector<T>::iterator> bounds{items.begin()};
  while (bounds.back() != items.end()) {
    if (bounds.size() > 1 + items.size() / 16) return std::stable_sort(items.begin(), items.end(), less);
    bounds.push_back(std::is_sorted_until(bounds.back(), items.end(), less));
  }
  const std::size_t runs = bounds.size() - 1;
  for (std::size_t width = 1; width < runs; width *= 2) {
    for (std::size_t at = 0; at + width < runs; at += 2 * width)
      std::inplace_merge(bounds[at], bounds[at + width], bounds[std::min(runs, at + 2 * width)], less);
  }
}

/// How many items in a row are `within`, where that is usually few.
template <class Iterator, class Within>
int count_near(Iterator from, Iterator end, Within within) {
  std::ptrdiff_t reach = 4;
  while (reach < end - from && within(from[reach])) reach *= 2;
  return static_cast<int>(std::partition_point(from, from + std::min(reach, end - from), within) - from);
}

}  // namespace bhat
