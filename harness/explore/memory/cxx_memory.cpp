#include "explore/memory/cxx_memory.hpp"

#include <algorithm>
#include <utility>

namespace bhat::exploration {
namespace {

bool is_a_barrier(const Request& request, Order order) {
  return request.act == Act::fence ? order != Order::relaxed
                                   : abi::is_update(request.act) && acquires(order) && releases(order);
}

}  // namespace

CxxMemory::CxxMemory(int threads, Sharing& sharing, NeededRecords* needed,
                     const std::set<LateValue>& late_values)
    : sharing_(sharing),
      needed_(needed),
      passed_(sharing.arena(), late_values_),
      late_(sharing.arena(), late_values) {
  for (int thread = 0; thread < threads; ++thread) threads_[thread].now[thread] = 1;
}

void CxxMemory::tick(int thread) {
  if (++threads_[thread].now[thread] == 0) throw Unmodelled{"makes more than 65,535 releases on one thread"};
}

// With what is in memory as its only store, if it has had none that still matters.
std::span<Store> CxxMemory::stores_of(const Request& request) {
  const Range range = sharing_.variable_of(range_of(request));
  if (range.size != request.size) approximations.emplace(Approximation::mixed_sizes, request.pc);
  auto first = std::ranges::partition_point(
      stores_, [&](const Store& store) { return store.range.end() <= range.start; });
  if (first == stores_.end() || !first->range.overlaps(range)) {
    first = stores_.insert(first, {.range = range,
                                   .value = abi::peek(range.start, range.size),
                                   .event = trace != nullptr ? trace->source_in_memory(range) : 0});
  }
  const auto last =
      std::find_if(first, stores_.end(), [&](const Store& store) { return store.range != range; });
  if (last != stores_.end() && last->range.overlaps(range))
    sharing_.join_variables(last->range, range, request.pc);
  return {first, last};
}

SeqCstOrder::Event CxxMemory::event_of(const Access& access) const {
  return {access.caller.thread, sharing_.variable_of(range_of(access.request)).start,
          threads_[access.caller.thread].now};
}

void CxxMemory::find_ways(const Access& access) {
  const Request& request = access.request;
  const std::span<const Store> stores = stores_of(request);
  // A lock is the library's, and never acts on old news.
  const std::size_t oldest =
      request.label != nullptr ? stores.size() - 1 : latest_known(stores, threads_[access.caller.thread].now);
  const auto oldest_for = [&](Order order) {
    return oldest + 1 == stores.size()
               ? oldest
               : seq_cst_.oldest_allowed(event_of(access), order == Order::seq_cst, stores);
  };
  const std::size_t to_write = oldest_for(request.order);
  const std::size_t to_read = abi::is_cas(request.act) ? oldest_for(request.failure) : to_write;
  ways_.clear();
  const int thread = access.caller.thread;
  for (std::size_t at = stores.size(); at-- > oldest;) {
    if (request.act != Act::store && !late_.can_read(thread, stores, at, request.order)) continue;
    const Bits old = late_.value_of(stores[at], range_of(request));
    const bool writes = abi::would_store(request, old);
    if (writes && stores[at].updated == 0 && at >= to_write) {
      ways_.push_back({at, true});
      if (at + 1 < stores.size() && stores[at + 1].awaited != 0 && !late_.any_of(thread) &&
          stores[at + 1].value == abi::stored_by(request, old) && request.size == stores[at].range.size)
        ways_.insert(ways_.begin(), {at, true, true});
    }
    if ((!writes || request.act == Act::weak_cas) && at >= to_read) ways_.push_back({at, false});
  }
  add_late_ways(access, stores, std::max({oldest, to_read, to_write}));
}

void CxxMemory::add_late_ways(const Access& access, std::span<const Store> stores, std::size_t oldest) {
  const int thread = access.caller.thread;
  const Request& request = access.request;
  if (request.act == Act::store || acquires(request.order) || acquires(request.failure) ||
      request.label != nullptr || request.size != stores[0].range.size)
    return;
  for (const Bits value : late_.values_for(thread, range_of(request))) {
    for (std::size_t at = stores.size(); at-- > oldest;) {
      // A load gains nothing by a late store of what it could read now.
      if (stores[at].updated != 0 || (request.act == Act::load && stores[at].value == value)) continue;
      if (late_.has_room_for(thread)) {
        ways_.push_back({at, abi::would_store(request, value), false, value});
      } else {
        approximations.emplace(Approximation::few_late_loads, request.pc);
      }
    }
  }
}

// A fence, a free, or an update that both releases and acquires keeps later stores behind earlier loads.
bool CxxMemory::must_follow_late_loads(const Access& access) const {
  const Request& request = access.request;
  return late_.any_of(access.caller.thread) &&
         (request.act == Act::release || is_a_barrier(request, request.order));
}

int CxxMemory::ways(const Access& access) {
  if (must_follow_late_loads(access)) return 0;
  if (!abi::is_atomic(access.request.act)) return 1;
  find_ways(access);
  return static_cast<int>(ways_.size());
}

bool CxxMemory::is_late(const Access& access, int way) {
  return abi::is_atomic(access.request.act) && way < CxxMemory::ways(access) && ways_[way].late;
}

void CxxMemory::read_store(const Access& access, Store& store, Order order) {
  const int thread = access.caller.thread;
  Thread& own = threads_[thread];
  access.request.result = late_.value_of(store, range_of(access.request));
  passed_.hear(thread, store);
  if (order == Order::consume) approximations.emplace(Approximation::consume, access.request.pc);
  if (store.seen[thread] == 0) store.seen[thread] = own.now[thread];
  raise_to(acquires(order) ? own.now : own.for_acquire_fence, store.released);
}

// Returns where it is. It leaves `stores` invalid.
std::size_t CxxMemory::insert(std::span<Store> stores, std::size_t after, const Store& store) {
  if (after + 1 == stores.size()) commit(store.range, store.value);
  stores_.insert(stores_.begin() + (&stores[after] - stores_.data()) + 1, store);
  return after + 1;
}

void CxxMemory::supply(std::span<Store> stores, std::size_t at, const Store& made, const void* pc) {
  if (trace != nullptr)
    trace->replace_source(static_cast<int>(stores[at].event), static_cast<int>(made.event));
  raise_to(threads_[late_.supply(stores, at, made)].for_acquire_fence, made.released);
  if (late_.any()) {
    approximations.emplace(Approximation::few_late_loads, pc);
    return;
  }
  for (Store& store : stores_) store.withheld = 0;
}

void CxxMemory::add_store(const Access& access, const Way& way, Store store) {
  const int thread = access.caller.thread;
  const Request& request = access.request;
  Thread& own = threads_[thread];
  const std::span<Store> stores = stores_of(request);
  Store& before = stores[way.store];
  // Only updates carry on a release sequence. A store to a part keeps the rest, and so is one.
  if (abi::is_update(request.act) || request.size < store.range.size) {
    before.updated = 1;
    store.released = before.released;
  }
  raise_to(store.released, releases(request.order) ? own.now : own.at_release_fence);
  store.made = store.seen[thread] = own.now[thread];
  store.writer = static_cast<std::uint16_t>(thread);
  std::size_t at = way.store + 1;
  store.withheld = late_.withholds(thread, stores, at, request.order) ? 1 : 0;
  if (store.withheld == 0) late_.note_store(thread);
  // A long spin would leave a store for each turn. Where nobody has seen the last, the next takes its place.
  const bool repeats = access.polling && !late_.any() && way.store > 0 && before.value == store.value &&
                       before.seen[thread] != 0 && std::ranges::count(before.seen, 0) == kThreads - 1 &&
                       stores[way.store - 1].value == store.value;
  if (way.supplies) {
    supply(stores, at, store, request.pc);
  } else if (repeats) {
    stores[--at] = store;
  } else {
    insert(stores, way.store, store);
  }
  seq_cst_.add_access(event_of(access), request.order == Order::seq_cst, stores_of(request), at, true);
  if (releases(request.order)) tick(thread);
}

void CxxMemory::note_passing(const Access& access, Order order, bool writes) {
  const int thread = access.caller.thread;
  const Request& request = access.request;
  const Clock& now = threads_[thread].now;
  const std::byte* const address = range_of(request).start;
  if (writes && !releases(order)) {
    if (needed_ != nullptr && !sets_up_a_block(access)) needed_->note_passing_store();
    passed_.add_store(thread, address);
  }
  if (is_a_barrier(request, order)) passed_.add_barrier(thread);
  if (request.act != Act::store && !acquires(order) && request.label == nullptr &&
      (needed_ == nullptr || needed_->for_load_buffering()))
    passed_.add_load(thread, address, now[thread]);
}

bool CxxMemory::step(const Access& access, int way) {
  Request& request = access.request;
  if (!abi::is_atomic(request.act)) {
    request.act == Act::fence ? fence(access) : access_plainly(access);
    return true;
  }
  find_ways(access);
  Way chosen = ways_[way];
  if (late_.any() || chosen.late)
    late_.last_way =
        mix(chosen.store, chosen.writes, chosen.supplies, chosen.late.has_value(), chosen.late.value_or(0));
  std::span<Store> stores = stores_of(request);
  if (chosen.late) {
    chosen.store =
        insert(stores, chosen.store, late_.await(access.caller.thread, stores[chosen.store], *chosen.late));
    stores = stores_of(request);
  }
  const std::size_t at = chosen.store;
  const bool writes = chosen.writes;
  request.wrote = writes ? 1 : 0;
  const Order order = order_taken(request);
  // Values that follow from a guess would lead to further guesses without end.
  if (request.act != Act::load && !late_.any())
    passed_.find_late_values(access.caller.thread, request, stores, threads_[access.caller.thread].now);
  if (request.act != Act::store) read_store(access, stores[at], order);
  note_passing(access, order, writes);
  if (!writes) seq_cst_.add_access(event_of(access), order == Order::seq_cst, stores, at, false);
  threads_[access.caller.thread].last_atomic = threads_[access.caller.thread].now[access.caller.thread];
  if (access.use != Sharing::Use::own) check_for_race(access, writes);
  if (writes) note_write(access);
  const int event = record({.caller = access.caller,
                            .request = request,
                            .source = static_cast<int>(stores[at].event),
                            .stale = at + (chosen.supplies ? 2 : 1) < stores.size()});
  if (writes)
    add_store(access, chosen,
              {.range = stores[at].range,
               .value = value_with(stores[at], range_of(request), abi::stored_by(request, request.result)),
               .event = event});
  return true;
}

void CxxMemory::separate_calls(int thread) {
  passed_.add_barrier(thread);
  seq_cst_.add_fence({thread, nullptr, threads_[thread].now}, true);
}

void CxxMemory::fence(const Access& access) {
  const int thread = access.caller.thread;
  const Order order = access.request.order;
  Thread& own = threads_[thread];
  record({access.caller, access.request});
  if (order != Order::relaxed) passed_.add_barrier(thread);
  if (acquires(order)) raise_to(own.now, std::exchange(own.for_acquire_fence, {}));
  order == Order::seq_cst ? seq_cst_.add_fence(event_of(access), false)
                          : seq_cst_.add_other(event_of(access));
  if (!releases(order)) return;
  own.at_release_fence = own.now;
  tick(thread);
}

// By a late load, another thread may have a block's address before it is stored.
bool CxxMemory::sets_up_a_block(const Access& access) const {
  return unpublished_[access.caller.thread].covers(range_of(access.request)) && !late_.any() &&
         access.request.act != Act::release;
}

void CxxMemory::note_write(const Access& access) {
  if (!sets_up_a_block(access)) unpublished_[access.caller.thread] = {};
}

void CxxMemory::check_for_race(const Access& access, bool writes) {
  const bool needed =
      needed_ == nullptr || needed_->for_races(access.request, writes, sets_up_a_block(access));
  const Clock& now = threads_[access.caller.thread].now;
  if (!race) race = races_.find(access, writes, now);
  if (needed) races_.add(access, writes, now);
}

void CxxMemory::access_plainly(const Access& access) {
  const Request& request = access.request;
  const Range range = range_of(request);
  const bool writes = request.act != Act::read;
  check_for_race(access, writes);
  seq_cst_.add_other(event_of(access));
  if (writes) {
    note_write(access);
    forget_stores(range);
  }
  if (request.act == Act::release) {
    // A free synchronises with the allocation that gets its block. A store to its first byte stands for that.
    stores_of({.size = 1, .address = range.start})[0].released = threads_[access.caller.thread].now;
    tick(access.caller.thread);
  }
  if (trace == nullptr) return;
  const int event = record({.caller = access.caller,
                            .request = part_of(request, range, range.start),
                            .source = trace->source_in_memory(range)});
  if (request.act == Act::write) traced_writes_[access.caller.thread] = {event, access.after_a_read ? 2 : 1};
}

void CxxMemory::after_running(Caller caller, const Request& /*next*/) {
  auto& [event, requests_to_go] = traced_writes_[caller.thread];
  if (requests_to_go == 0 || --requests_to_go > 0) return;
  Request& write = trace->events()[event].request;
  write = part_of(write, range_of(write), write.address);
}

bool CxxMemory::absorb(const Access& access) {
  const Request& request = access.request;
  if (abi::is_plain(request.act) && access.use == Sharing::Use::own) return true;
  const bool local = request.act == Act::fence || request.act == Act::write ||
                     (request.act == Act::read && access.use < Sharing::Use::polled);
  return local && !must_follow_late_loads(access) && step(access, 0);
}

void CxxMemory::end_call(Caller caller) {
  const Ended ended{caller.call, static_cast<std::uint16_t>(caller.thread),
                    threads_[caller.thread].last_atomic};
  ended_.insert(std::ranges::upper_bound(ended_, ended.thread, {}, &Ended::thread), ended);
}

void CxxMemory::end_thread(int thread) {
  threads_[thread] = {};
  unpublished_[thread] = {};
  passed_.add_barrier(thread);
}

void CxxMemory::join(int thread) {
  stores_.clear();
  seq_cst_.clear();
  races_.clear();
  passed_.clear();
  ended_.clear();
  threads_[thread].now[thread] = 1;
}

Clock CxxMemory::known_to_all() const {
  Clock known = kEverything;
  for (int thread = 0; thread < kThreads; ++thread) {
    if (threads_[thread].now[thread] != 0) lower_to(known, threads_[thread].now);
  }
  return known;
}

// C++ has no real time. A call has ended for the others only once it happens before all that they will do.
int CxxMemory::first_unsettled(int thread) const {
  const Tick known = known_to_all()[thread];
  const auto found = std::ranges::find_if(
      ended_, [&](const Ended& call) { return call.thread == thread && call.tick > known; });
  return found != ended_.end() ? found->call : INT_MAX;
}

void CxxMemory::forget_stores(Range range) {
  passed_.forget(range);
  std::erase_if(stores_, [&](const Store& store) { return store.range.overlaps(range); });
}

void CxxMemory::end_lifetime(int thread, Range range) {
  forget_stores(range);
  const std::optional<Race> found = races_.end_lifetime(thread, range, threads_[thread].now);
  if (!race) race = found;
}

void CxxMemory::allocate(int thread, Range block) {
  std::byte* const start = unpublished_[thread].size > 0 ? unpublished_[thread].start : block.start;
  unpublished_[thread] = {start, static_cast<std::size_t>(block.end() - start)};
}

void CxxMemory::reuse(int thread, Range block) {
  raise_to(threads_[thread].now, stores_of({.size = 1, .address = block.start})[0].released);
  seq_cst_.add_other({thread, nullptr, threads_[thread].now});
  forget_stores(block);
  races_.forget(block);
}

void CxxMemory::add_held_words(std::vector<std::uint64_t>& words) const {
  for (const Store& store : stores_)
    words.insert(words.end(),
                 {static_cast<std::uint64_t>(store.value), static_cast<std::uint64_t>(store.value >> 64)});
}

void CxxMemory::wake(int waker, int sleeper) {
  raise_to(threads_[sleeper].now, threads_[waker].now);
  tick(waker);
}

void CxxMemory::keep(Snapshot& snapshot) {
  snapshot.keep(threads_);
  snapshot.keep(unpublished_);
  snapshot.keep(stores_);
  seq_cst_.keep(snapshot);
  races_.keep(snapshot);
  passed_.keep(snapshot);
  snapshot.keep(ended_);
}

}  // namespace bhat::exploration
