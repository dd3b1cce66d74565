#pragma once

#include "explore/memory/passed_loads.hpp"

namespace bhat::exploration {

/// Load buffering. A relaxed load may be late: it takes one of the values that PassedLoads has found, and
/// leaves an awaited store of that value in its variable's order. Its thread goes on, as far as a processor
/// would with the load outstanding. The execution is real only once another thread has made that store.
///
/// Nothing may come out of thin air, so the steps in between must not depend on the value. To show that,
/// Execution makes them in a shadow too, where each late load gets the value of the store before its own.
class LateLoads {
 public:
  /// How many can be outstanding. They are all of one thread.
  static constexpr std::size_t kMost = 3;

  LateLoads(const Arena& arena, const std::set<LateValue>& values) : arena_(arena), values_(values) {}

  [[nodiscard]] bool any() const { return awaited_ != 0; }
  [[nodiscard]] bool any_of(int thread) const {
    return any() && thread_ == static_cast<std::uint32_t>(thread);
  }
  [[nodiscard]] bool has_room_for(int thread) const { return !any() || (any_of(thread) && started_ < kMost); }

  /// The thread that has a late load, if none of its stores has passed that yet. Until one does, the others'
  /// steps could as well have come before the load.
  [[nodiscard]] std::optional<int> running_alone() const {
    return any() && passed_ == 0 ? std::optional<int>(thread_) : std::nullopt;
  }
  /// One that others can see.
  void note_store(int thread) { passed_ |= any_of(thread) ? 1 : 0; }

  /// What the thread's load of `variable` might get late.
  [[nodiscard]] std::vector<Bits> values_for(int thread, Range variable) const;
  /// What a load of it gets in `part`.
  [[nodiscard]] Bits value_of(const Store& store, Range part) const;
  /// Only its own thread sees an awaited or withheld store. An acquire needs what the awaited one releases.
  [[nodiscard]] bool can_read(int thread, std::span<const Store> stores, std::size_t at, Order order) const;
  /// Whether others must not yet see the thread's new store, which is at `at`.
  [[nodiscard]] bool withholds(int thread, std::span<const Store> stores, std::size_t at, Order order) const;

  /// The store to put after `before`, for the thread to read.
  Store await(int thread, const Store& before, Bits value);
  /// `made` is the store that `stores[at]` awaited. Returns the thread that has read it.
  int supply(std::span<Store> stores, std::size_t at, const Store& made);

  void keep(Snapshot& snapshot);

  bool in_shadow = false;
  bool next_store_depends = false;  ///< Its value is another in the shadow.
  std::uint64_t last_way =
      0;  ///< What the last step read and where it stored, to tell if the shadow's did too.

 private:
  const Arena& arena_;
  const std::set<LateValue>& values_;
  std::array<Bits, kMost> in_shadow_{};
  std::uint32_t thread_ = 0;
  std::uint32_t started_ = 0;
  std::uint32_t awaited_ = 0;
  std::uint32_t passed_ = 0;
};

}  // namespace bhat::exploration
