#pragma once

#include <bhat/impls/readers_writers.hpp>

#include <array>
#include <atomic>
#include <mutex>
#include <shared_mutex>

namespace bhat::impls {

/// Collette and Jones's equivalence classes: a forest in which a root is its own father. Any number of tests
/// and equates may run at once, beside one cleanup at a time. Roots are found with no lock. `Protect` keeps
/// the forest still only while two elements are seen to be roots, and connected.
///
/// The development assumes one order of all steps, so every access to the forest is seq_cst.
template <int Size, class Protect = ReadersWriters>
class UnionFind {
 public:
  UnionFind() {
    for (int element = 0; element < Size; ++element)
      father_[element].store(element, std::memory_order_relaxed);
  }

  /// Whether the two are in one class.
  bool test(int a, int b) {
    for (;;) {
      a = root(a);
      b = root(b);
      if (a == b) return true;
      const std::shared_lock<Protect> hold(protect_);
      if (is_root(a) && is_root(b)) return false;
    }
  }

  void equate(int a, int b) {
    for (;;) {
      a = root(a);
      b = root(b);
      const std::lock_guard<Protect> hold(protect_);
      if (!is_root(a) || !is_root(b)) continue;
      if (a != b) father_[a].store(b);
      return;
    }
  }

  /// Shortens the element's path to its root.
  void cleanup(int a) {
    const int father = father_[a].load();
    if (father == a || is_root(father)) return;
    const int grandfather = father_[father].load();
    const std::lock_guard<Protect> hold(protect_);
    father_[a].store(grandfather);
  }

 protected:
  [[nodiscard]] bool is_root(int element) const { return father_[element].load() == element; }

  [[nodiscard]] int root(int element) const {
    for (int father = 0; (father = father_[element].load()) != element;) element = father;
    return element;
  }

  std::array<std::atomic<int>, Size> father_;  // m, in the paper
  Protect protect_;
};

}  // namespace bhat::impls
