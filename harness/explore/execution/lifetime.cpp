#include "explore/execution/lifetime.hpp"

#include <utility>

#include "explore/execution/memory_faults.hpp"
#include "explore/execution/requests.hpp"

namespace bhat::exploration {
namespace {

// Nothing if it has not returned after so many requests.
std::optional<Word> try_alone(ExecutionState& state, int thread, const Fiber::Body& body, int most_requests) {
  Fiber& fiber = state.runtime.fiber(thread);
  fiber.start(state.arena.stack_for(thread, state.ended ? state.history.call_of(thread) : -1), body);
  state.ghost_depth = 1;
  for (int requests = 0; !state.fault; ++requests) {
    state.runtime.resume(thread);
    if (fiber.request().act == Act::finish) break;
    answer(state, thread);
    if (requests == most_requests) return std::nullopt;
  }
  const auto result = static_cast<Word>(fiber.request().operand);
  state.ghost_depth = 0;
  fiber.forget();
  return result;
}

Word run_alone(ExecutionState& state, int thread, const Fiber::Body& body) {
  if (const std::optional<Word> result = try_alone(state, thread, body, 1 << (state.ended ? 22 : 26)))
    return *result;
  throw Unmodelled{state.draining ? "takes very long to be drained" : "takes very long to be set up",
                   state.request(thread).pc};
}

void run_alone(ExecutionState& state, int thread, void (*function)(void* object)) {
  run_alone(state, thread, [function, object = state.arena.object().start] { return function(object), 0; });
}

// A call that waits is undone.
std::optional<Word> try_waiting_call(ExecutionState& state, int thread, const Fiber::Body& body) {
  constexpr int kPatience = 1 << 14;
  Snapshot before;
  state.arena.keep(before, state.workload->threads());
  const std::optional<Word> result = try_alone(state, thread, body, kPatience);
  if (result) return result;
  state.ghost_depth = 0;
  state.runtime.fiber(thread).forget();
  before.start_restoring();
  state.arena.keep(before, state.workload->threads());
  return std::nullopt;
}

// It adds to `calls`. After a damaged value, which it leaves in the thread's buffer, it makes no more.
CallAlone caller_for(ExecutionState& state, std::vector<RecordedCall>& calls) {
  return [&state, &calls](int thread, const abi::Op& op, bool may_wait) -> std::optional<Word> {
    const bool damaged = state.parts.drainer && !calls.empty() && calls.back().result < 0;
    if (state.fault || damaged) return std::nullopt;
    const Range buffer = state.arena.value_buffer(thread);
    state.workload->prepare(op, buffer);
    const RecordedCall call{thread, op};
    const Fiber::Body body = [&state, &call] {
      return state.workload->perform(call.op, state.arena.object().start, call.thread,
                                     state.arena.value_buffer(call.thread));
    };
    const std::optional<Word> raw =
        may_wait ? try_waiting_call(state, thread, body) : run_alone(state, thread, body);
    if (!raw || state.fault) return std::nullopt;
    const Word result = calls.emplace_back(call).result = state.workload->result_of(op, *raw, buffer, 0);
    if (const unsigned bit = state.workload->answer_bit(op, result); bit != 0)
      state.observed.results[op.name] |= bit;
    return result;
  };
}

void open(ExecutionState& state) {
  state.workload->open(caller_for(state, state.opening));
  Stamp stamp = -std::ssize(state.opening);
  for (RecordedCall& call : state.opening) call.begin = call.end = stamp++;
  state.abridged_opening = state.opening;
  if (state.fault || state.opening.empty()) return;
  state.judge(state.arena.value_buffer(state.opening.back().thread));
  state.workload->abridge(state.abridged_opening);
}

// The thread has left the object by now.
void drain(ExecutionState& state, int thread, std::vector<RecordedCall>& calls) {
  const bool enters_again = state.parts.enter_thread != nullptr && state.parts.leave_thread != nullptr;
  Trace* const trace = std::exchange(state.memory->trace, nullptr);
  state.draining = true;
  if (enters_again) run_alone(state, thread, state.parts.enter_thread);
  state.workload->drain(caller_for(state, calls));
  state.draining = false;
  state.memory->trace = trace;
}

}  // namespace

void construct(ExecutionState& state) {
  state.arena.clear();
  for (int thread = 0; thread < kThreads; ++thread) state.runtime.fiber(thread).forget();
  run_alone(state, 0, [&] { return state.workload->construct(state.arena.object().start), 0; });
  for (int thread = 0; thread < state.workload->threads() && state.parts.enter_thread != nullptr; ++thread)
    run_alone(state, thread, state.parts.enter_thread);
  open(state);
}

// Many executions end with the same memory, and a drain can be long.
void drain_and_judge(ExecutionState& state) {
  const std::optional<int> thread = state.parts.drainer;
  if (!thread) return state.judge(state.arena.value_buffer(0));
  Snapshot before;
  state.arena.keep(before, state.workload->threads());
  const auto [known, is_new] = state.drains.try_emplace(before.digest(0));
  state.drain = &known->second;
  if (is_new) drain(state, *thread, known->second);
  if (!state.fault) state.judge(state.arena.value_buffer(*thread));
  if (!is_new || state.fault) return;
  before.start_restoring();
  state.arena.keep(before, state.workload->threads());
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
