#pragma once

#include <atomic>

namespace bhat::impls::faulty {

/// Faulty on purpose: both searches store to one top. A match that was below it when it was tested may be
/// above it when it is stored.
template <class Matches>
class FindpSharedTop {
 public:
  FindpSharedTop(int size, Matches matches) : matches_(matches), top_(size) {}

  void search_even() { search(0); }
  void search_odd() { search(1); }
  [[nodiscard]] int top() const { return top_.load(); }

 protected:
  void search(int index) {
    for (; index < top(); index += 2) {
      if (matches_(index)) top_.store(index);
    }
  }

  Matches matches_;
  std::atomic<int> top_;
};

}  // namespace bhat::impls::faulty
