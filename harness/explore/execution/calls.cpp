#include "explore/execution/calls.hpp"

#include <fmt/format.h>

#include "explore/execution/lifetime.hpp"
#include "explore/execution/memory_faults.hpp"
#include "explore/execution/requests.hpp"
#include "explore/runtime/stall_watch.hpp"

namespace bhat::exploration {
namespace {

// On the thread's fiber.
Word make_call(ExecutionState& state, int thread) {
  void* const object = state.arena.object().start;
  const bool last = state.history.call_of(thread) + 1 == state.workload->calls(thread);
  const Word result =
      state.workload->perform(state.op(thread), object, thread, state.arena.value_buffer(thread));
  if (last && state.parts.leave_thread != nullptr) {
    state.runtime.fiber(thread).leaving = true;
    state.parts.leave_thread(object);
  }
  return result;
}

void start_call(ExecutionState& state, int thread, int option) {
  state.history.choose(thread, option);
  state.workload->prepare(state.op(thread), state.arena.value_buffer(thread));
  state.phases[thread] = Phase::running;
  state.runtime.fiber(thread).start(
      state.arena.stack_for(thread, state.history.call_of(thread)),
      [&state, wide = std::int64_t{thread}] { return make_call(state, int(wide)); });
  resume(state, thread);
}

void reach_next_call(ExecutionState& state, int thread) {
  const int call = state.history.call_of(thread);
  const int left = state.workload->calls(thread) - call;
  const bool joins =
      thread == 0 && left > 0 && left == state.parts.closing_calls && state.phases[thread] != Phase::joining;
  if (left == 0 || joins) {
    state.phases[thread] = joins ? Phase::joining : Phase::done;
    state.memory->end_thread(thread);
    return;
  }
  state.phases[thread] = Phase::starting;
  if (state.workload->options(thread, call).size() == 1 && !state.separation_is_a_step())
    start_call(state, thread, 0);
}

void begin_call(ExecutionState& state, int thread) {
  if (state.history.has_begun(thread)) return;
  state.history.begin(thread);
  if (state.monitor) state.monitor->begin_call(thread, state.op(thread));
}

void end_call(ExecutionState& state, int thread) {
  const Caller caller = state.caller(thread);
  const Range value_buffer = state.arena.value_buffer(thread);
  const auto raw = static_cast<Word>(state.request(thread).operand);
  state.result = state.workload->result_of(state.history.op(thread, caller.call), raw, value_buffer,
                                           state.history.latest(thread));
  state.observed.answers = state.observed.answers || (thread >= state.parts.first_reader &&
                                                      state.workload->is_an_answer(*state.result));
  const abi::Op& op = state.history.op(thread, caller.call);
  const unsigned bits = state.workload->answer_bit(op, *state.result) |
                        state.workload->success_bits({thread, op, *state.result, 0, 0}, state.history);
  if (bits != 0 && !state.speculates()) state.observed.results[op.name] |= bits;
  if (state.memory->trace != nullptr)
    state.memory->trace->add({caller,
                              {.act = Act::finish, .operand = static_cast<std::uint64_t>(*state.result)},
                              Event::Moment::issue});
  state.runtime.fiber(thread).forget();
  state.polls[thread].clear();
  state.kernel.end_call(thread);
  if (!state.parts.separates_calls) state.memory->end_call(caller);
  if (!state.history.give_result(thread, *state.result)) {
    state.dropped = state.rules.only_damage && state.result != abi::kDamaged;
    if (!state.dropped && !state.speculates()) state.judge(value_buffer);
    if (state.speculates() && (state.unjudged.empty() || state.result == abi::kDamaged))
      state.unjudged.assign(value_buffer.start, value_buffer.end() + 1);
  }
  std::fill(value_buffer.start, value_buffer.end(), std::byte{0});
  state.memory->end_lifetime(
      thread, {state.arena.stack(thread).start, state.arena.stack(thread).size + value_buffer.size});
  state.note_race();
  if (!state.over()) reach_next_call(state, thread);
}

bool end_call_unless_a_step(ExecutionState& state, int thread) {
  if (state.parts.separates_calls && !state.separation_is_a_step()) state.memory->separate_calls(thread);
  if (!state.history.has_begun(thread) || state.memory->waits(thread) || state.separation_is_a_step())
    return false;
  end_call(state, thread);
  return true;
}

void step_to_return(ExecutionState& state, int thread) {
  if (state.separation_is_a_step()) state.memory->separate_calls(thread);
  end_call(state, thread);
}

// A fault counts only once the execution is real, so a thread that has come to one waits. So does one that
// would return for good, or pass the fence between two calls, with a load outstanding.
bool waits_for_late_loads(ExecutionState& state, int thread) {
  if (!state.speculates()) return false;
  const Request& request = state.request(thread);
  if (request.act == Act::finish) {
    const int last = state.workload->calls(thread) - 1 - (thread == 0 ? state.parts.closing_calls : 0);
    return state.late->any_of(thread) &&
           (state.parts.separates_calls || state.history.call_of(thread) >= last);
  }
  try {
    return (request.act > Act::finish && request.act < Act::approximate) ||
           request.act == Act::refuse_instruction || find_memory_fault(state.runtime, request);
  } catch (const Unmodelled&) {
    return true;
  }
}

// As far as its next step.
void run_on(ExecutionState& state, int thread) {
  constexpr int kLong = 1 << 10;
  constexpr int kEndless = 1 << 26;
  std::pair<const void*, Range> sample;
  for (int requests = 1; !state.over() && state.phases[thread] == Phase::running; ++requests) {
    const Request& request = state.request(thread);
    if (waits_for_late_loads(state, thread)) return;
    if (request.act == Act::finish) {
      if (!end_call_unless_a_step(state, thread)) return;
      continue;
    }
    // It may be waiting on memory that no other thread has touched yet.
    if (requests > kLong && request.act == Act::read && state.ghost_depth == 0 &&
        !state.arena.on_a_stack(range_of(request))) {
      if (sample == std::pair(request.pc, range_of(request))) state.sharing.note_polling(range_of(request));
      if (sample.first == nullptr || requests % kLong < 8) sample = {request.pc, range_of(request)};
    }
    if (requests > kEndless || (requests % (kLong * kLong) == 0 && stall_watch().is_out_of_time()))
      throw Unmodelled{"loops for very long without a step that another thread could see", request.pc};
    if (!answer(state, thread)) return;
    resume(state, thread);
  }
}

// The last awaited store has been made, so all that has happened is real.
void face_deferred_faults(ExecutionState& state) {
  if (const std::int32_t number = std::exchange(state.deferred_race, 0); number > 0 && !state.fault)
    state.fault = {Kind::race, {}, {}, state.deferred_races[number - 1]};
  if (!state.unjudged.empty() && !state.fault)
    state.judge({state.unjudged.data(), state.unjudged.size() - 1});
  state.unjudged.clear();
  for (int thread = 0; thread < state.workload->threads(); ++thread) run_on(state, thread);
}

void flush(ExecutionState& state, int thread, int way) {
  if (state.memory->flush(thread, way) == state.history.call_of(thread)) begin_call(state, thread);
  state.note_race();
  if (!state.arena.was_released(state.memory->stored)) return;
  state.fault = {
      Kind::crash,
      {fmt::format("A store by {} reaches {{}} after it was freed.", state.workload->the_thread(thread))},
      state.memory->stored};
}

// Thread by thread, with the closing calls last.
void note_outcomes(const ExecutionState& state) {
  PerThread<std::string> by_thread;
  std::string closing;
  int calls_of_the_first = 0;
  for (const RecordedCall& call : state.history.calls()) {
    const bool closes =
        call.thread == 0 && ++calls_of_the_first > state.workload->calls(0) - state.parts.closing_calls;
    if (const std::string result = state.workload->describe_result(call.op, call.result); !result.empty())
      (closes ? closing : by_thread[call.thread]) += ' ' + result;
  }
  const PerThread<int>& twins = state.observed.first_twins;
  PerThread<int> order{0, 1, 2, 3};
  do {
    if (!std::ranges::equal(twins, order, {}, {}, [&](int thread) { return twins[thread]; })) continue;
    std::string outcome;
    for (const int thread : order) outcome += by_thread[thread];
    state.observed.outcomes->insert((outcome + closing).erase(0, 1));
  } while (std::next_permutation(order.begin(), order.end()));
}

bool any_polls(const ExecutionState& state) {
  for (int thread = 0; thread < state.workload->threads(); ++thread) {
    if (state.phases[thread] == Phase::running && state.polls[thread].has_been_at(state.request(thread)))
      return true;
  }
  return false;
}

void settle(ExecutionState& state) {
  if (const Monitor::Breach* breach = state.monitor && !state.over() ? state.monitor->breach() : nullptr)
    state.fault = {Kind::guarantee, {breach->sentence}, breach->range};
  if (state.over()) return;

  state.memory->tidy();
  bool quiet = true;
  for (int thread = 0; thread < state.workload->threads(); ++thread) {
    state.history.finish_before(thread, state.memory->first_unsettled(thread));
    quiet = quiet && state.phases[thread] >= Phase::joining && state.memory->flushes(thread) == 0;
  }
  if (quiet && state.phases[0] == Phase::joining) {
    state.memory->join(0);
    reach_next_call(state, 0);
    return run_on(state, 0);
  }
  state.ended = quiet;
  // It may never end, so what there is so far is judged.
  if (!state.ended && !state.speculates() && any_polls(state) && state.writers_wait_for_room())
    state.judge(state.arena.value_buffer(0));
  if (!state.ended) return;
  if (state.monitor) state.monitor->finish();
  drain_and_judge(state);
  if (state.observed.outcomes != nullptr) note_outcomes(state);
  if (!state.fault) destroy(state);
}

bool touches(const ExecutionState& state, std::string_view role, Range range) {
  for (int thread = 0; thread < state.workload->threads(); ++thread) {
    if (state.phases[thread] != Phase::running || state.op(thread).name != role) continue;
    const Request& next = state.request(thread);
    const Range touched = state.memory->waits(thread) ? state.memory->storing(thread)
                          : next.act == Act::read     ? range_of(next)
                                                      : Range{};
    if (touched.size > 0 && touched.overlaps(range)) return true;
  }
  return false;
}

}  // namespace

void start_threads(ExecutionState& state) {
  if (state.rules.memory == Memory::sc && state.parts.specification.view_size > 0) {
    const auto ask = [&state](std::string_view role, Range range) { return touches(state, role, range); };
    state.monitor.emplace(*state.workload, state.arena.object(), ask, state.runtime.uses());
  }
  std::fill_n(state.phases.begin(), state.workload->threads(), Phase::starting);
  for (int thread = 0; thread < state.workload->threads(); ++thread) {
    reach_next_call(state, thread);
    run_on(state, thread);
  }
  if (state.monitor) state.monitor->start();
  settle(state);
}

bool chooses(const ExecutionState& state, int thread) {
  return state.phases[thread] == Phase::starting
             ? !state.separation_is_a_step()
             : state.phases[thread] == Phase::running && state.request(thread).act == Act::guess;
}

int ways(ExecutionState& state, int thread) {
  if (state.phases[thread] == Phase::starting)
    return static_cast<int>(state.workload->options(thread, state.history.call_of(thread)).size());
  return state.phases[thread] != Phase::running || waits_for_late_loads(state, thread)
             ? 0
             : ways_to_step(state, thread);
}

Made make_move(ExecutionState& state, Move move) {
  const bool speculated = state.speculates();
  const int thread = move.thread;
  const int call = state.history.call_of(thread);
  const bool only_chooses = !move.flush && chooses(state, thread);
  const bool counts = !only_chooses && !state.runtime.fiber(thread).leaving;
  state.history.tick();
  state.memory->stored = {};
  state.memory->changed = false;
  state.result.reset();
  state.only_loaded = false;

  if (move.flush) {
    flush(state, thread, move.way);
  } else if (state.phases[thread] != Phase::starting) {
    if (!only_chooses) begin_call(state, thread);
    state.request(thread).act == Act::finish ? step_to_return(state, thread) : step(state, thread, move.way);
  } else {
    if (!only_chooses) {
      state.history.choose(thread, move.way);
      begin_call(state, thread);
      state.memory->separate_calls(thread);
    }
    start_call(state, thread, move.way);
  }
  if (speculated && !state.speculates()) face_deferred_faults(state);
  run_on(state, thread);

  const abi::Op* op =
      state.result || state.history.has_begun(thread) ? &state.history.op(thread, call) : nullptr;
  if (state.monitor && !state.over())
    state.monitor->observe({thread, op, state.memory->stored, state.result});
  if (state.memory->changed) {
    ++state.changes;
    state.forget_polls();
  }
  settle(state);
  return {op != nullptr && counts ? op->name : nullptr, state.result.has_value()};
}

}  // namespace bhat::exploration
