// In Lahav, Vafeiadis, Kang, Hur and Dreyer's terms:
//
//   scb = sb | sb≠loc; hb; sb≠loc | hb at one location | mo | rb
//   psc = ([SC] | [SC fence]; hb?); scb; ([SC] | hb?; [SC fence])  |  [SC fence]; (hb | hb; eco; hb); [SC
//   fence]
//
// Any hb to or from a fence is taken as an edge too. That adds no cycle, since each path through it has a
// shorter one in psc.
#include "explore/memory/seq_cst_order.hpp"

#include <numeric>
#include <tuple>

namespace bhat::exploration {
namespace {

// Of two sets that each name a thread's first event, or none with 0.
void take_earliest(Clock& firsts, const Clock& more) {
  for (int thread = 0; thread < kThreads; ++thread) {
    if (more[thread] != 0 && (firsts[thread] == 0 || more[thread] < firsts[thread]))
      firsts[thread] = more[thread];
  }
}

// An event that is no earlier than one of `firsts` adds nothing to them.
void drop_later(Clock& events, const Clock& firsts) {
  for (int thread = 0; thread < kThreads; ++thread) {
    if (firsts[thread] != 0 && events[thread] >= firsts[thread]) events[thread] = 0;
  }
}

}  // namespace

template <class Visit>
void SeqCstOrder::for_each_clock(Visit visit) {
  for (Store& store : stores_) {
    SeqCstTies& ties = store.ties;
    for (Clock* clock : {&ties.before, &ties.fences_before, &ties.before_next, &ties.fences_before_next})
      visit(*clock);
  }
  for (Thread& thread : threads_) {
    for (Clock* clock : {&thread.up_to, &thread.unless, &thread.fences}) visit(*clock);
  }
  for (Operation& operation : operations_) visit(operation.up_to);
  visit(real_time_);
}

// What would precede it if it were seq_cst, but for what comes by modification order.
Clock SeqCstOrder::preceding(const Event& event) const {
  const Thread& own = threads_[event.thread];
  Clock up_to = own.up_to;
  if (event.address == nullptr || event.address != own.last_address) raise_to(up_to, own.unless);
  for (const Operation& earlier : operations_) {
    const bool related = event.address == nullptr || earlier.address == event.address;
    if (related && earlier.tick <= event.now[earlier.thread]) raise_to(up_to, earlier.up_to);
  }
  return up_to;
}

std::size_t SeqCstOrder::oldest_allowed(const Event& event, bool seq_cst,
                                        std::span<const Store> stores) const {
  const Clock& fences = threads_[event.thread].fences;
  const Clock up_to = seq_cst ? preceding(event) : fences;
  std::size_t at = stores.size() - 1;
  while (at > 0 && !includes_any(up_to, stores[at].ties.first_after) &&
         !includes_any(fences, stores[at].ties.first_after_loads))
    --at;
  return at;
}

void SeqCstOrder::add_other(const Event& event) {
  if (counts_ == Clock{}) return;
  Thread& own = threads_[event.thread];
  const auto elsewhere = [&](const std::byte* address) {
    return address == nullptr || address != event.address;
  };
  if (elsewhere(own.last_address)) raise_to(own.up_to, own.unless);
  own.last_address = event.address;
  for (Operation& earlier : operations_) {
    const Tick known = event.now[earlier.thread];
    if (earlier.left == 0 && static_cast<int>(earlier.thread) == event.thread && elsewhere(earlier.address))
      earlier.left = known;
    if (earlier.left != 0 && earlier.left <= known) raise_to(own.unless, earlier.up_to);
    if (earlier.address == nullptr && earlier.tick <= known) raise_to(own.fences, earlier.up_to);
  }
  raise_to(own.up_to, own.fences);
}

void SeqCstOrder::add_operation(const Event& event, Clock& up_to) {
  up_to[event.thread] = ++counts_[event.thread];
  threads_[event.thread].up_to = up_to;
  operations_.push_back(
      {event.address, up_to, static_cast<std::uint32_t>(event.thread), event.now[event.thread], 0});
}

void SeqCstOrder::put_before(const Clock& earlier, const Clock& firsts) {
  if (firsts == Clock{} || earlier == Clock{}) return;
  for_each_clock([&](Clock& clock) {
    if (includes_any(clock, firsts)) raise_to(clock, earlier);
  });
}

void SeqCstOrder::add_access(const Event& event, bool seq_cst, std::span<Store> stores, std::size_t at,
                             bool writes) {
  if (!seq_cst && counts_ == Clock{}) return;
  add_other(event);
  SeqCstTies& own = stores[at].ties;
  const Clock fences = threads_[event.thread].fences;
  if (writes) {
    for (Clock* clock : {&own.before, &own.before_next}) raise_to(*clock, stores[at - 1].ties.before_next);
    for (Clock* clock : {&own.fences_before, &own.fences_before_next})
      raise_to(*clock, stores[at - 1].ties.fences_before_next);
    raise_to(own.fences_before, fences);
  }
  Clock up_to = fences;
  if (seq_cst) {
    up_to = preceding(event);
    if (writes) raise_to(up_to, own.before);
    add_operation(event, up_to);
    if (writes) own.first_after[event.thread] = up_to[event.thread];
  }
  raise_to(own.before_next, up_to);
  raise_to(own.fences_before_next, fences);

  Clock after{};
  Clock after_loads{};
  for (Store& later : stores.subspan(at + 1)) {
    for (Clock* clock : {&later.ties.before, &later.ties.before_next}) raise_to(*clock, up_to);
    for (Clock* clock : {&later.ties.fences_before, &later.ties.fences_before_next}) raise_to(*clock, fences);
    take_earliest(after, later.ties.first_after);
    take_earliest(after_loads, later.ties.first_after_loads);
  }
  put_before(fences, after_loads);
  put_before(up_to, after);
}

void SeqCstOrder::add_fence(const Event& event, bool in_real_time) {
  add_other(event);
  Clock up_to = preceding(event);
  if (in_real_time) raise_to(up_to, real_time_);
  Clock number{};
  number[event.thread] = static_cast<Tick>(counts_[event.thread] + 1);
  for_each_variable(stores_, [&](std::span<Store> stores) {
    SeqCstTies& read = stores[latest_known(stores, event.now)].ties;
    raise_to(up_to, read.fences_before);
    take_earliest(read.first_after_loads, number);
    const auto made = std::find_if(stores.rbegin(), stores.rend(),
                                   [&](const Store& store) { return store.made <= event.now[store.writer]; });
    if (made == stores.rend()) return;
    raise_to(up_to, made->ties.before);
    take_earliest(made->ties.first_after, number);
  });
  add_operation(event, up_to);
  threads_[event.thread].fences = up_to;
  if (in_real_time) real_time_ = up_to;
}

// Each number becomes the count of those up to it that can still close a cycle.
void SeqCstOrder::renumber() {
  const std::size_t stride = std::ranges::max(counts_) + 1U;
  ranks_.assign(kThreads * stride, 0);
  const auto rank = [&](int thread, Tick number) -> Tick& { return ranks_[thread * stride + number]; };
  for_each_variable(stores_, [&](std::span<Store> stores) {
    Clock after{};
    Clock after_any{};
    for (std::size_t at = stores.size() - 1; at > 0; --at) {
      SeqCstTies& ties = stores[at].ties;
      drop_later(ties.first_after, after);
      take_earliest(after, ties.first_after);
      take_earliest(after_any, after);
      drop_later(ties.first_after_loads, after_any);
      take_earliest(after_any, ties.first_after_loads);
      for (int thread = 0; thread < kThreads; ++thread)
        rank(thread, ties.first_after[thread]) = rank(thread, ties.first_after_loads[thread]) = 1;
    }
  });
  for (int thread = 0; thread < kThreads; ++thread) {
    Tick* const first = &rank(thread, 0);
    *first = 0;
    std::partial_sum(first, first + stride, first);
  }
  const auto rename = [&](Clock& clock) {
    for (int thread = 0; thread < kThreads; ++thread) clock[thread] = rank(thread, clock[thread]);
  };
  const Clock before = counts_;
  rename(counts_);
  if (counts_ == before) return;
  for_each_clock(rename);
  for (Store& store : stores_) {
    rename(store.ties.first_after);
    rename(store.ties.first_after_loads);
  }
}

// Of two at one place, the later is not needed if it adds nothing, nor the earlier if they show together.
void SeqCstOrder::merge_operations() {
  const auto key = [](const Operation& one) {
    return std::tuple(one.thread, one.address, one.tick, static_cast<Tick>(one.left - 1), one.up_to);
  };
  std::erase_if(operations_, [](const Operation& one) { return one.up_to == Clock{}; });
  std::ranges::sort(operations_, {}, key);
  std::size_t kept = 0;
  for (const Operation& one : operations_) {
    Operation* const last = kept > 0 ? &operations_[kept - 1] : nullptr;
    if (last != nullptr && last->thread == one.thread && last->address == one.address) {
      if (last->tick == one.tick && last->left == one.left) last->up_to = one.up_to;
      if (last->up_to == one.up_to) continue;
    }
    operations_[kept++] = one;
  }
  operations_.resize(kept);
}

void SeqCstOrder::tidy(const Clock& running) {
  if (counts_ == Clock{}) return;
  renumber();
  Clock known = kEverything;
  Clock known_by_fences = kEverything;
  for (int thread = 0; thread < kThreads; ++thread) {
    Thread& own = threads_[thread];
    drop_known(own.unless, own.up_to);
    if (own.unless == Clock{}) own.last_address = nullptr;
    if (running[thread] == 0) {
      own = {};
      continue;
    }
    lower_to(known, own.up_to);
    lower_to(known_by_fences, own.fences);
  }
  drop_known(real_time_, known);
  for (Store& store : stores_) {
    SeqCstTies& ties = store.ties;
    for (Clock* clock : {&ties.before, &ties.fences_before, &ties.before_next, &ties.fences_before_next})
      drop_known(*clock, known);
  }
  for (Operation& one : operations_) {
    drop_known(one.up_to, one.address == nullptr ? known_by_fences : known);
    if (one.address == nullptr) one.left = one.tick;  // Whatever a fence happens before follows it.
  }
  merge_operations();
}

void SeqCstOrder::clear() {
  threads_ = {};
  operations_.clear();
  counts_ = real_time_ = {};
}

void SeqCstOrder::keep(Snapshot& snapshot) {
  snapshot.keep(threads_);
  snapshot.keep(operations_);
  snapshot.keep(counts_);
  snapshot.keep(real_time_);
}

}  // namespace bhat::exploration
