#include "explore/memory/passed_loads.hpp"

namespace bhat::exploration {

void PassedLoads::add_load(int thread, const std::byte* address, Tick tick) {
  const Load load{address, static_cast<std::uint32_t>(thread), tick, 0};
  const auto key = [](const Load& one) { return std::pair(one.thread, one.address); };
  const auto at = std::ranges::lower_bound(loads_, key(load), {}, key);
  if (at != loads_.end() && key(*at) == key(load)) {
    at->tick = tick;
  } else {
    loads_.insert(at, load);
  }
}

void PassedLoads::add_store(int thread, const std::byte* address) {
  for (Load& load : loads_) {
    if (static_cast<int>(load.thread) == thread && load.address != address)
      load.heard_by |= static_cast<std::uint16_t>(1 << thread);
  }
}

void PassedLoads::add_barrier(int thread) {
  std::erase_if(loads_, [&](const Load& load) {
    return static_cast<int>(load.thread) == thread && load.heard_by == 0;
  });
}

void PassedLoads::hear(int thread, const Store& store) {
  for (Load& load : loads_) {
    if (store.made != 0 && (load.heard_by >> store.writer) % 2 != 0)
      load.heard_by |= static_cast<std::uint16_t>(1 << thread);
  }
}

void PassedLoads::find_late_values(int thread, const Request& request, std::span<const Store> stores,
                                   const Clock& now) {
  for (const Load& load : loads_) {
    if (load.address != request.address || (load.heard_by >> thread) % 2 == 0 ||
        load.tick <= now[load.thread])
      continue;
    // If the load is an update's, what it stored would then come later, so an update might find an older
    // value.
    for (const Store& store : stores) {
      if (abi::would_store(request, store.value))
        found_.insert({static_cast<int>(load.thread), *arena_.place_of(range_of(request)),
                       arena_.portable(abi::stored_by(request, store.value))});
    }
  }
}

void PassedLoads::tidy(const Clock& known_to_all) {
  std::erase_if(loads_, [&](const Load& load) { return load.tick <= known_to_all[load.thread]; });
}

void PassedLoads::forget(Range range) {
  std::erase_if(loads_,
                [&](const Load& load) { return range.start <= load.address && load.address < range.end(); });
}

}  // namespace bhat::exploration
