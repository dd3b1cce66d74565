#include "explore/execution/lifetime.hpp"

#include "explore/execution/memory_faults.hpp"
#include "explore/execution/requests.hpp"

namespace bhat::exploration {
namespace {

void run_alone(ExecutionState& state, int thread, const Fiber::Body& body) {
  const int most_requests = 1 << (state.ended ? 22 : 26);
  Fiber& fiber = state.runtime.fiber(thread);
  fiber.start(state.arena.stack_for(thread, state.ended ? state.history.call_of(thread) : -1), body);
  state.ghost_depth = 1;
  for (int requests = 0; !state.fault; ++requests) {
    state.runtime.resume(thread);
    if (fiber.request().act == Act::finish) break;
    answer(state, thread);
    if (requests == most_requests) throw Unmodelled{"takes very long to be set up", fiber.request().pc};
  }
  state.ghost_depth = 0;
  fiber.forget();
}

void run_alone(ExecutionState& state, int thread, void (*function)(void* object)) {
  run_alone(state, thread, [function, object = state.arena.object().start] { return function(object), 0; });
}

}  // namespace

void construct(ExecutionState& state) {
  state.arena.clear();
  for (int thread = 0; thread < kThreads; ++thread) state.runtime.fiber(thread).forget();
  run_alone(state, 0, [&] { return state.workload->construct(state.arena.object().start), 0; });
  for (int thread = 0; thread < state.workload->threads() && state.parts.enter_thread != nullptr; ++thread)
    run_alone(state, thread, state.parts.enter_thread);
}

void destroy(ExecutionState& state) {
  const Approximations& met = state.memory->approximations;
  // It may count on those destructors having run.
  if (met.contains(Approximation::thread_local_destructor))
    state.note(Approximation::destructor_cut, nullptr);
  if (met.contains(Approximation::destructor_cut)) return;
  try {
    run_alone(state, 0, state.parts.destroy);
  } catch (const Unmodelled& unmodelled) {
    return state.note(Approximation::destructor_cut, unmodelled.pc);
  }
  if (state.observed.leak || state.fault) return;
  if (const Heap::Block* block = find_leak(state.arena)) state.observed.leak = *block;
}

}  // namespace bhat::exploration
