#pragma once

#include <bhat/impls/union_find.hpp>

namespace bhat::impls::faulty {

struct NoProtection {
  void lock() {}
  void unlock() {}
  void lock_shared() {}
  void unlock_shared() {}
};

/// Faulty on purpose: an element may stop being a root between the test and the connection. Two equates can
/// then overwrite each other's link, or make a cycle.
template <int Size>
using UnionFindUnprotected = UnionFind<Size, NoProtection>;

}  // namespace bhat::impls::faulty
