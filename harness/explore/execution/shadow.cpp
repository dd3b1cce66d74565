#include "explore/execution/shadow.hpp"

#include "explore/execution/calls.hpp"

namespace bhat::exploration {
namespace {

struct NextStep {
  std::uint64_t kind = 0;
  Bits value = 0;
};

PerThread<NextStep> next_steps(const ExecutionState& state) {
  PerThread<NextStep> steps;
  for (int thread = 0; thread < state.workload->threads(); ++thread) {
    const bool running = state.phases[thread] == Phase::running;
    const Request next = running ? state.memory->next_step(thread, state.request(thread)) : Request{};
    const bool stores = abi::is_atomic(next.act);
    steps[thread] = {
        mix(state.history.call_of(thread), running, next.act, next.order, next.size,
            reinterpret_cast<std::uintptr_t>(next.address), reinterpret_cast<std::uintptr_t>(next.pc),
            next.act == Act::allocate ? next.operand : 0, next.expected, next.expected >> 64),
        stores ? next.operand : 0};
  }
  return steps;
}

}  // namespace

bool Shadow::loads_late(Move move) {
  if (state_.rules.late_values.empty() || move.flush || state_.phases[move.thread] != Phase::running)
    return false;
  return state_.memory->is_late({state_.caller(move.thread), state_.request(move.thread)}, move.way);
}

// Makes the move in the shadow too, and sees whose next step is then another.
void Shadow::follow(Move move) {
  const PerThread<NextStep> real = next_steps(state_);
  const std::uint64_t way = std::exchange(state_.late->last_way, 0);
  real_.start_saving();
  state_.keep(real_);
  saved_.start_restoring();
  state_.keep(saved_);
  Trace* const trace = std::exchange(state_.memory->trace, nullptr);
  state_.late->in_shadow = true;

  const bool possible =
      move.way < (move.flush ? state_.memory->flushes(move.thread) : ways(state_, move.thread));
  if (possible) make_move(state_, move);
  const bool alike = possible && !state_.over() && state_.late->last_way == way;
  const PerThread<NextStep> shadows = next_steps(state_);
  for (int thread = 0; thread < kThreads; ++thread) {
    const bool same_value = real[thread].value == shadows[thread].value;
    dependence_[thread] = real[thread].kind != shadows[thread].kind ? Dependence::step
                          : same_value                              ? Dependence::none
                          : state_.late->any_of(thread)             ? Dependence::value
                                                                    : Dependence::step;
  }
  saved_.start_saving();
  digests_ = state_.keep(saved_);

  state_.late->in_shadow = false;
  state_.memory->trace = trace;
  real_.start_restoring();
  state_.keep(real_);
  state_.fault.reset();
  state_.dropped = !alike;
}

Made Shadow::make(Move move) {
  if (!state_.speculates()) {
    if (!loads_late(move)) return make_move(state_, move);
    saved_.start_saving();
    state_.keep(saved_);
  }
  state_.late->next_store_depends = dependence_[move.thread] == Dependence::value;
  state_.late->last_way = 0;
  const Made made = make_move(state_, move);
  if (!state_.speculates()) {
    dependence_ = {};
    digests_ = {};
  } else if (state_.over()) {
    state_.fault.reset();
    state_.dropped = true;
  } else {
    follow(move);
  }
  return made;
}

Digests Shadow::keep(Snapshot& snapshot, Digests real) {
  if (!state_.speculates()) {
    dependence_ = {};
    return real;
  }
  snapshot.keep(saved_);
  snapshot.keep(digests_);
  snapshot.keep(dependence_);
  return {mix(real.whole, digests_.whole), mix(real.less_old_stores, digests_.less_old_stores)};
}

}  // namespace bhat::exploration
