#pragma once

#include <bhat/impls/cache_line.hpp>

#include <algorithm>
#include <atomic>

namespace bhat::impls {

/// FINDP: one thread searches the even indexes and one the odd, for the least that `Matches`. Each stops once
/// the other has found a lower one. Their shared bound, top, is the lesser of two variables with one writer
/// each, so neither needs a lock or an update.
///
/// All accesses are relaxed: a late view of the other's top costs only a few more tests.
template <class Matches>
class Findp {
 public:
  Findp(int size, Matches matches) : matches_(matches), top_even_(size), top_odd_(size) {}

  void search_even() { search(0, top_even_); }
  void search_odd() { search(1, top_odd_); }

  /// Once both searches are over: the least index that matches, or the size if none does.
  [[nodiscard]] int top() const {
    return std::min(top_even_.load(std::memory_order_relaxed), top_odd_.load(std::memory_order_relaxed));
  }

 protected:
  void search(int index, std::atomic<int>& own_top) {
    for (; index < top(); index += 2) {
      if (matches_(index)) own_top.store(index, std::memory_order_relaxed);
    }
  }

  Matches matches_;
  alignas(kCacheLine) std::atomic<int> top_even_;  // top-e, in the papers
  alignas(kCacheLine) std::atomic<int> top_odd_;   // top-o
};

}  // namespace bhat::impls
