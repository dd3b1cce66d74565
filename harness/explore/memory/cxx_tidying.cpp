// What a CxxMemory forgets between steps, so that states which differ only in their past are one state.
#include <algorithm>
#include <utility>

#include "explore/memory/cxx_memory.hpp"

namespace bhat::exploration {
namespace {

// Whatever knows that a thread saw a store may also know that it saw a later one. Then only that one counts,
// and the failed turns of a loop leave no mark.
void forget_overtaken_sightings(std::span<Store> stores) {
  Clock later{};
  for (std::size_t at = stores.size(); at-- > 0;) {
    for (int thread = 0; thread < kThreads; ++thread) {
      Tick& seen = stores[at].seen[thread];
      if (seen != 0) seen = std::exchange(later[thread], seen) == seen ? 0 : seen;
    }
  }
}

}  // namespace

// A variable is dropped once only its latest store can be read, and reading that teaches nothing.
void CxxMemory::tidy_stores(const Clock& known) {
  std::size_t kept = 0;
  for_each_variable(stores_, [&](std::span<Store> stores) {
    std::size_t oldest = stores.size() - 1;
    for (int thread = 0; thread < kThreads && oldest > 0; ++thread) {
      if (threads_[thread].now[thread] != 0)
        oldest = std::min(oldest, latest_known(stores, threads_[thread].now));
    }
    // One that can no longer be read may still order a fence that it comes to happen before.
    std::size_t first = oldest;
    while (first > 0 && stores[first].made > known[stores[first].writer] &&
           stores[first - 1].ties.before != Clock{})
      --first;
    for (Store& store : stores.subspan(first, oldest - first + 1))
      store.ties.first_after = store.ties.first_after_loads = {};
    stores[first].seen = {};
    for (Store& store : stores.subspan(first)) {
      drop_known(store.released, known);
      if (store.made <= known[store.writer]) store.made = store.writer = 0;
      stores_[kept++] = store;
    }
  });
  stores_.resize(kept);

  Clock running{};
  for (int thread = 0; thread < kThreads; ++thread) running[thread] = threads_[thread].now[thread];
  seq_cst_.tidy(running);

  kept = 0;
  for_each_variable(stores_, [&](std::span<Store> stores) {
    if (stores[0].ties.before == Clock{}) stores[0].made = stores[0].writer = 0;
    if (stores.size() == 1 && stores[0].released == Clock{} && stores[0].ties == SeqCstTies{}) return;
    for (const Store& store : stores) stores_[kept++] = store;
  });
  stores_.resize(kept);
}

// A thread's own count is the tick of its next events.
template <class Visit>
void CxxMemory::for_each_tick(Visit visit) {
  const auto event = [&](int thread, Tick& tick) { visit(thread, tick, true); };
  for (int of = 0; of < kThreads; ++of) {
    event(of, threads_[of].last_atomic);
    for (Thread& thread : threads_) {
      visit(of, thread.now[of], &thread == &threads_[of]);
      visit(of, thread.at_release_fence[of], false);
      visit(of, thread.for_acquire_fence[of], false);
    }
  }
  for (Store& store : stores_) {
    if (store.awaited == 0) event(store.writer, store.made);
    for (int of = 0; of < kThreads; ++of) {
      event(of, store.seen[of]);
      visit(of, store.released[of], false);
    }
  }
  for (Ended& call : ended_) event(call.thread, call.tick);
  seq_cst_.for_each_tick(event);
  races_.for_each_tick(event);
  passed_.for_each_tick(event);
}

void CxxMemory::tidy() {
  const Clock known = known_to_all();
  races_.tidy(known);
  passed_.tidy(known);
  std::erase_if(ended_, [&](const Ended& call) { return call.tick <= known[call.thread]; });
  for (int number = 0; number < kThreads; ++number) {
    Thread& thread = threads_[number];
    drop_known(thread.at_release_fence, known);
    drop_known(thread.for_acquire_fence, thread.now);
    if (thread.last_atomic <= known[number]) thread.last_atomic = 0;
  }
  tidy_stores(known);
  ranks_.renumber([this](auto visit) { for_each_tick(visit); });
  for_each_variable(stores_, forget_overtaken_sightings);
}

}  // namespace bhat::exploration
