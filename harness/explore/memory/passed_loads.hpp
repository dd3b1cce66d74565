#pragma once

#include <set>

#include "explore/memory/stores.hpp"
#include "explore/runtime/arena.hpp"

namespace bhat::exploration {

/// A value that a thread's relaxed loads of a variable might get from a store that has yet to be made.
struct LateValue {
  int thread = 0;
  std::size_t place = 0;
  Arena::Portable value;

  auto operator<=>(const LateValue&) const = default;
};

/// Finds where load buffering could matter. A relaxed load has been passed once its thread makes a later
/// store that nothing orders after it. If another thread hears of that store, and then writes the loaded
/// variable though the load does not happen before, the load could have seen that write.
class PassedLoads {
 public:
  PassedLoads(const Arena& arena, std::set<LateValue>& found) : arena_(arena), found_(found) {}

  void add_load(int thread, const std::byte* address, Tick tick);
  /// One that is not a release.
  void add_store(int thread, const std::byte* address);
  /// The thread's later stores come after all its loads so far.
  void add_barrier(int thread);
  void hear(int thread, const Store& store);
  /// The thread is about to make `request` on a variable that has these stores.
  void find_late_values(int thread, const Request& request, std::span<const Store> stores, const Clock& now);

  void tidy(const Clock& known_to_all);
  void forget(Range range);
  template <class Visit>
  void for_each_tick(Visit visit) {
    for (Load& load : loads_) visit(static_cast<int>(load.thread), load.tick);
  }
  void clear() { loads_.clear(); }
  void keep(Snapshot& snapshot) { snapshot.keep(loads_); }

 private:
  struct Load {
    const std::byte* address;
    std::uint32_t thread;
    Tick tick;
    std::uint16_t heard_by;  // A bit for each thread that may have heard of a store that passed it.
  };

  const Arena& arena_;
  std::set<LateValue>& found_;
  std::vector<Load> loads_;  // By thread, then address.
};

}  // namespace bhat::exploration
