// The stores that the C++ model still remembers.
#pragma once

#include <span>
#include <vector>

#include "explore/memory/clock.hpp"

namespace bhat::exploration {

/// A store's ties to the seq_cst order. These clocks count seq_cst operations; see SeqCstOrder.
struct SeqCstTies {
  /// What follows a seq_cst access that comes before this store in its variable's order: the store itself if
  /// it is seq_cst, and each thread's first fence that it happens before.
  Clock first_after{};
  /// What also follows a fence that happens before such an access: each thread's first fence that a load of
  /// this store happens before.
  Clock first_after_loads{};

  Clock before{};         ///< What precedes a fence that this store happens before.
  Clock fences_before{};  ///< What precedes a fence that a load of it happens before.
  Clock before_next{};    ///< Those two, for a store that is put next after it.
  Clock fences_before_next{};

  bool operator==(const SeqCstTies&) const = default;
};

struct Store {
  Range range;
  Bits value = 0;
  Clock released{};  ///< What an acquire of it learns.
  Clock seen{};      ///< When each thread first made or read it; 0 if it has not.
  SeqCstTies ties;
  std::int64_t event = 0;
  Tick made = 0;  ///< When its writer made it; 0 once that happens before every thread.
  std::uint16_t writer = 0;
  std::uint16_t updated = 0;  ///< The next is an update of it, and nothing may come between.
  std::uint8_t awaited = 0;   ///< From 1, if a late load has read it and no thread has yet made it.
  std::uint8_t withheld = 0;  ///< It must not pass a late load of its writer's.
};

/// What it holds in `part`.
inline Bits value_in(const Store& store, Range part) {
  if (part.size == store.range.size) return store.value;
  return store.value >> 8 * (part.start - store.range.start) & abi::mask_of(part.size);
}

/// All that it would hold, with `value` in `part`.
inline Bits value_with(const Store& store, Range part, Bits value) {
  if (part.size == store.range.size) return value;
  const auto shift = 8 * (part.start - store.range.start);
  return (store.value & ~(abi::mask_of(part.size) << shift)) | value << shift;
}

/// Of one variable's stores, the latest that was made or read before `now`. No older one can be read.
inline std::size_t latest_known(std::span<const Store> stores, const Clock& now) {
  std::size_t at = stores.size() - 1;
  while (at > 0 && !includes_any(now, stores[at].seen)) --at;
  return at;
}

/// `stores` is by address, and then in modification order. `visit` gets each variable's.
template <class Visit>
void for_each_variable(std::span<Store> stores, Visit visit) {
  for (std::size_t from = 0, to = 0; from < stores.size(); from = to) {
    while (to < stores.size() && stores[to].range == stores[from].range) ++to;
    visit(stores.subspan(from, to - from));
  }
}

}  // namespace bhat::exploration
