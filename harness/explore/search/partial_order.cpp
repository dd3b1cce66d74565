#include "explore/search/partial_order.hpp"

#include "explore/execution/calls.hpp"

namespace bhat::exploration {

// Conditions can see every step. The state beside an allocation or a free may be the only one in which a
// local variable is seen to be dead, or the only one before a counted loop in which other threads can move.
PartialOrder::PartialOrder(Execution& execution)
    : execution_(execution),
      state_(execution.state),
      joins_copies_(state_.runtime.needs_shortcuts),
      commutes_(!state_.monitor),
      moves_heap_calls_(!state_.runtime.shares_a_stack && !state_.runtime.counted_loops().any()) {}

void PartialOrder::prune(std::vector<Move>& moves) const {
  if (std::ranges::none_of(moves, [](Move move) { return move.flush && move.way > 0; })) return;
  PerThread<Range> next{};
  for (int thread = 0; thread < kThreads; ++thread) {
    if (state_.phases[thread] == Phase::running) next[thread] = range_of(state_.request(thread));
  }
  std::erase_if(moves, [&](Move move) {
    return move.flush && state_.memory->overtakes_unseen(move.thread, move.way, next);
  });
}

Request PartialOrder::access_of(Move move) const {
  if (move.flush) return state_.memory->leaving(move.thread, move.way);
  return state_.phases[move.thread] == Phase::running
             ? state_.memory->next_step(move.thread, state_.request(move.thread))
             : Request{.act = Act::finish};
}

// Where old stores stay readable, a load could as well be made just before its thread's next step. So could
// an allocation, under any model: a thread that used the block in between would then use a freed one.
Made PartialOrder::make(Move move, bool is_a_follower) {
  last_ = move;
  last_access_ = access_of(move);
  const Made made = execution_.make(move);
  const bool can_wait = (moves_heap_calls_ && last_access_.act == Act::allocate) ||
                        (state_.only_loaded && state_.memory->keeps_old_stores_readable());
  can_be_put_off_ = (can_be_put_off_ || !is_a_follower) && can_wait && !made.ends_call;
  return made;
}

// Each part of a half takes a store that is as old as the last one's.
std::optional<Move> PartialOrder::rest_of_a_copy() const {
  const int thread = last_.thread;
  const auto goes_on = [&](Move move) {
    const Request next = access_of(move);
    return next.act == last_access_.act && next.order == Order::relaxed &&
           state_.runtime.atomic_copies().joins(range_of(last_access_), range_of(next));
  };
  if (!abi::is_atomic(last_access_.act)) return std::nullopt;
  if (last_.flush && !state_.memory->keeps_old_stores_readable()) {
    for (int way = 0, all = state_.memory->flushes(thread); way < all; ++way) {
      if (goes_on({thread, true, way})) return Move{thread, true, way};
    }
    return std::nullopt;
  }
  const int all = last_.flush ? state_.memory->flushes(thread) : ways(state_, thread);
  const Move move{thread, last_.flush, std::min(last_.way, all - 1)};
  return all > 0 && goes_on(move) && !execution_.loads_late(move) ? std::optional(move) : std::nullopt;
}

bool PartialOrder::commutes(const Request& access) const {
  using Never = Sharing::Never;
  const auto assume = [&](Never never) {
    return state_.sharing.assume(never, last_.thread, range_of(access), access.pc);
  };
  if (abi::only_reads(access.act)) return assume(Never::write);
  if (access.act == Act::store && state_.memory->keeps_old_stores_readable())
    return assume(Never::demand_the_latest);
  return assume(Never::touch);
}

// A call must not begin earlier than it need, since its interval would be looser. To end earlier is safe.
std::optional<Move> PartialOrder::follower() {
  const int thread = last_.thread;
  if (state_.over() || state_.speculates()) return std::nullopt;
  if (const std::optional<Move> rest = joins_copies_ ? rest_of_a_copy() : std::nullopt) {
    state_.note(Approximation::atomic_copy, last_access_.pc);
    return rest;
  }
  if (!commutes_ || !state_.history.has_begun(thread)) return std::nullopt;
  const int flushes = state_.memory->flushes(thread);
  if ((flushes == 1 || (flushes > 1 && !state_.memory->keeps_old_stores_readable())) &&
      commutes(access_of({thread, true})))
    return Move{thread, true};
  if (state_.phases[thread] != Phase::running) return std::nullopt;
  const Request& request = state_.request(thread);
  // The step of a lock may also put its thread to sleep.
  if (request.label != nullptr || state_.polls[thread].has_been_at(request)) return std::nullopt;
  const bool is_an_access = request.act <= Act::weak_cas;
  if (!is_an_access && request.act != Act::release && request.act != Act::finish) return std::nullopt;
  if (ways(state_, thread) != 1) return std::nullopt;
  // A free that comes sooner can only show more faults. Where there is no other move, no state need be kept.
  const bool follows = (moves_heap_calls_ && request.act == Act::release) ||
                       (is_an_access && commutes(request)) || (flushes == 0 && alone());
  return follows ? std::optional(Move{thread}) : std::nullopt;
}

// Any schedule with other threads in between has an equal in which they come first.
std::optional<int> PartialOrder::alone() const {
  const bool may = commutes_ && can_be_put_off_ && !state_.speculates() && ways(state_, last_.thread) > 0;
  return may ? std::optional(last_.thread) : std::nullopt;
}

}  // namespace bhat::exploration
