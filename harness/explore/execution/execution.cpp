#include "explore/execution/execution.hpp"

#include "explore/execution/calls.hpp"
#include "explore/execution/lifetime.hpp"

namespace bhat::exploration {

Execution::Execution(SubjectRuntime& runtime, const Script& script, const Rules& rules, Trace* trace)
    : state(runtime, script, rules) {
  construct(state);
  if (state.fault) return;
  state.memory->trace = trace;
  start_threads(state);
  runtime.audit().check_none_was_missed();
}

Made Execution::make(Move move) {
  const Made made = shadow_.make(move);
  state.runtime.audit().check_none_was_missed();
  return made;
}

void Execution::list_moves(int preferred, std::vector<Move>& moves) {
  moves.clear();
  const int threads = state.workload->threads();
  int first = preferred;
  int count = threads;
  if (const std::optional<int> alone = state.speculates() ? state.late->running_alone() : std::nullopt)
    std::tie(first, count) = std::pair(*alone, 1);
  bool choosing = false;
  for (int thread = threads; thread-- > 0;) {
    choosing = choosing || chooses(state, thread);
    if (chooses(state, thread)) std::tie(first, count) = std::pair(thread, 1);
  }
  for (int turn = 0; turn < count; ++turn) {
    const int thread = (first + turn) % threads;
    if (shadow_.holds_up(thread)) continue;
    for (int way = 0, all = choosing ? 0 : state.memory->flushes(thread); way < all; ++way)
      moves.push_back({thread, true, way});
    for (int way = 0, all = ways(state, thread); way < all; ++way) moves.push_back({thread, false, way});
  }
}

bool Execution::is_fair(Move move) const {
  if (move.way == 0) return true;
  if (!move.flush && state.phases[move.thread] == Phase::running &&
      is_a_system_call(state.request(move.thread).act))
    return state.kernel.is_fair(move.thread, move.way);
  return move.flush ? !state.memory->remembers()
                    : state.phases[move.thread] == Phase::starting || chooses(state, move.thread);
}

Digests Execution::save(Snapshot& snapshot) {
  snapshot.start_saving();
  return shadow_.keep(snapshot, state.keep(snapshot));
}

void Execution::restore(Snapshot& snapshot) {
  snapshot.start_restoring();
  shadow_.keep(snapshot, state.keep(snapshot));
  state.fault.reset();
  state.dropped = state.ended = false;
  state.ghost_depth = 0;
}

}  // namespace bhat::exploration
