#include "explore/report/missing_order.hpp"

#include <fmt/format.h>

namespace bhat::exploration {
namespace {

bool has_a_fence(std::span<const Event> events, int thread, bool (*orders)(Order)) {
  return std::ranges::any_of(events, [&](const Event& event) {
    return event.caller.thread == thread && event.request.act == Act::fence && orders(event.request.order);
  });
}

// Locks are the library's, and need no advice.
bool is_the_subjects_atomic(const Event& event, int thread) {
  return event.caller.thread == thread && abi::is_atomic(event.request.act) && event.request.label == nullptr;
}

// -1 if it is no event, as the return of a function is not.
int event_of(const Race::Side& side, std::span<const Event> events) {
  int at = static_cast<int>(events.size()) - 1;
  while (at >= 0 && (events[at].caller.thread != side.thread || events[at].request.pc != side.pc ||
                     !range_of(events[at].request).overlaps(side.range)))
    --at;
  return at;
}

// An update carries on the release of the store that it reads.
bool releases_the_access(int store, int access, std::span<const Event> events) {
  const int thread = events[access].caller.thread;
  for (; store > access;
       store = abi::is_update(events[store].request.act) ? std::min(events[store].source, store - 1) : -1) {
    if (events[store].caller.thread == thread &&
        (releases(events[store].request.order) ||
         has_a_fence(events.subspan(access, store - access), thread, releases)))
      return true;
  }
  return false;
}

}  // namespace

MissingOrder find_missing_order(const Race& race, std::span<const Event> events, const TraceText& text) {
  const int access = event_of(race.earlier, events);
  const int later = event_of(race.later, events);
  MissingOrder both_weak;
  for (int at = (later >= 0 ? later : static_cast<int>(events.size())) - 1; access >= 0 && at > access;
       --at) {
    const int source = events[at].source;
    const Request& load = events[at].request;
    if (!is_the_subjects_atomic(events[at], race.later.thread) || load.act == Act::store ||
        source <= access || !is_the_subjects_atomic(events[source], race.earlier.thread))
      continue;
    const Request& store = events[source].request;
    const bool released = releases_the_access(source, access, events);
    const bool acquired =
        acquires(order_taken(load)) || has_a_fence(events.subspan(at), race.later.thread, acquires);
    if (released && acquired) continue;
    const std::string no_release = fmt::format("the store ({}) is no release", text.where(store.pc));
    const std::string no_acquire = fmt::format("the load ({}) is no acquire", text.where(load.pc));
    MissingOrder missing{
        fmt::format(" In between, {} sees {} store to {}, but {}.", text.thread(race.later.thread),
                    text.thread(race.earlier.thread), text.variable(range_of(load)),
                    released   ? no_acquire
                    : acquired ? no_release
                               : fmt::format("{}, and {}", no_release, no_acquire)),
        store.pc, load.pc};
    // Half of a pair shows what was meant. With neither half, the variable may be only a counter.
    if (released || acquired) return missing;
    if (both_weak.sentence.empty()) both_weak = std::move(missing);
  }
  return both_weak;
}

}  // namespace bhat::exploration
