#include "explore/memory/late_loads.hpp"

#include "explore/memory/trace.hpp"

namespace bhat::exploration {
namespace {

// It is awaited, or ends a chain of updates of one that is.
bool needs_an_awaited_store(std::span<const Store> stores, std::size_t at) {
  while (stores[at].awaited == 0 && at > 0 && stores[at - 1].updated != 0) --at;
  return stores[at].awaited != 0;
}

}  // namespace

std::vector<Bits> LateLoads::values_for(int thread, Range variable) const {
  std::vector<Bits> values;
  if (values_.empty()) return values;
  const std::size_t place = arena_.place_of(variable).value_or(arena_.extent());
  for (auto late = values_.lower_bound({thread, place});
       late != values_.end() && late->thread == thread && late->place == place; ++late)
    values.push_back(arena_.value_of(late->value));
  return values;
}

Bits LateLoads::value_of(const Store& store, Range part) const {
  return in_shadow && store.awaited != 0 ? in_shadow_[store.awaited - 1] : value_in(store, part);
}

bool LateLoads::can_read(int thread, std::span<const Store> stores, std::size_t at, Order order) const {
  if (!any()) return true;
  if (!any_of(thread)) return stores[at].awaited == 0 && stores[at].withheld == 0;
  return !acquires(order) || !needs_an_awaited_store(stores, at);
}

bool LateLoads::withholds(int thread, std::span<const Store> stores, std::size_t at, Order order) const {
  const auto is_hidden = [](const Store& store) { return store.awaited != 0 || store.withheld != 0; };
  return any_of(thread) &&
         (releases(order) || next_store_depends || std::ranges::any_of(stores.first(at), is_hidden));
}

Store LateLoads::await(int thread, const Store& before, Bits value) {
  in_shadow_[started_] = before.awaited != 0 ? in_shadow_[before.awaited - 1] : before.value;
  thread_ = thread;
  ++awaited_;
  Store store{.range = before.range,
              .value = value,
              .made = UINT16_MAX,
              .awaited = static_cast<std::uint8_t>(++started_)};
  store.event = Event::kAwaited - store.awaited;
  store.ties.before = store.ties.before_next = before.ties.before_next;
  store.ties.fences_before = store.ties.fences_before_next = before.ties.fences_before_next;
  return store;
}

int LateLoads::supply(std::span<Store> stores, std::size_t at, const Store& made) {
  Store& store = stores[at];
  store.awaited = 0;
  store.event = made.event;
  store.writer = made.writer;
  store.made = store.seen[made.writer] = made.made;
  do {
    raise_to(stores[at].released, made.released);
  } while (stores[at++].updated != 0);
  const int reader = static_cast<int>(thread_);
  if (--awaited_ == 0) {
    thread_ = started_ = passed_ = 0;
    in_shadow_ = {};
  }
  return reader;
}

void LateLoads::keep(Snapshot& snapshot) {
  snapshot.keep(awaited_);
  snapshot.keep(thread_);
  snapshot.keep(passed_);
  snapshot.keep(started_);
  snapshot.keep_bytes(in_shadow_.data(), started_ * sizeof(Bits));
}

}  // namespace bhat::exploration
