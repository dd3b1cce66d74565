#include "explore/execution/requests.hpp"

#include <fmt/format.h>

#include "explore/execution/memory_faults.hpp"
#include "explore/runtime/stall_watch.hpp"
#include "explore/runtime/symbols.hpp"

namespace bhat::exploration {
namespace {

// A failure is a load, and can be no stronger than what was asked of the whole.
Order failure_under(Order failure, Order order) {
  return std::min(failure, order == Order::seq_cst ? order
                           : acquires(order)       ? Order::acquire
                                                   : Order::relaxed);
}

bool answer_annotation(ExecutionState& state, int thread, Request& request) {
  if (!state.monitor) return true;
  if (request.act == Act::guess || (request.act == Act::begin_ghost && state.memory->waits(thread)))
    return false;
  if (request.act == Act::begin_ghost) ++state.ghost_depth;
  if (request.act == Act::end_ghost) --state.ghost_depth;
  if (request.act == Act::refute) state.monitor->refute(thread, request.label);
  if (request.act == Act::resolve) {
    state.monitor->resolve();
    state.dropped = request.operand == 0;
  }
  request.result = 1;
  return !state.dropped;
}

// Its first way is a new block, and the others are the freed ones that fit. With no way, false if it is a
// step.
bool answer_allocation(ExecutionState& state, int thread, Request& request, std::optional<int> way) {
  Arena& arena = state.arena;
  const auto size = static_cast<std::size_t>(request.operand);
  const auto alignment = static_cast<std::size_t>(request.expected);
  if (!way && state.sharing.is_freed(size)) return false;
  if (state.ghost_depth == 0 && arena.could_reuse_another_size(size))
    state.note(Approximation::reuse_by_size, request.pc);
  if (way.value_or(0) == 0) {
    const Range fresh = arena.heaps()[thread].allocate(size, alignment, request.pc).range;
    if (state.ghost_depth == 0) state.memory->allocate(thread, fresh);
    request.address = fresh.start;
    return true;
  }
  Heap::Block& block = *arena.reusable(size, alignment).at(*way - 1);
  Heap::reuse(block, request.pc);
  state.memory->reuse(thread, block.range);
  request.address = block.range.start;
  request.size = static_cast<std::uint32_t>(size);
  state.trace(thread, request);
  return true;
}

bool may_access(ExecutionState& state, int thread, Request& request) {
  const std::optional<MemoryFault> fault = find_memory_fault(state.runtime, request);
  if (!fault) {
    if (request.act == Act::release)
      request.size = static_cast<std::uint32_t>(state.arena.block_near(range_of(request).start)->range.size);
    return true;
  }
  state.fail(Kind::crash, thread, fault->what, fault->range);
  state.fault->pc = request.pc;
  state.trace(thread, {.act = Act::crash,
                       .pc = request.pc,
                       .label = request.act == Act::release ? "a bad free" : "a bad access"});
  return false;
}

Access access_of(ExecutionState& state, int thread) {
  Request& request = state.request(thread);
  Access access{state.caller(thread), request};
  if (request.writer == abi::Writer::x86_instruction) {
    if (state.rules.memory > Memory::tso)
      throw Unmodelled{"counts on x86's memory model, and not on pso or c++, for an instruction", request.pc};
    state.note(Approximation::x86_only, request.pc);
  }
  if (request.act == Act::fence || !state.arena.place_of(range_of(request))) return access;
  const bool writes = !abi::only_reads(request.act);
  if (abi::is_plain(request.act) && state.arena.block_near(range_of(request).start) != nullptr)
    state.sharing.anticipate(range_of(request), request.pc);
  access.on_a_stack = state.arena.on_a_stack(range_of(request));
  // The owner of a frame ends it, which is as good as a write.
  if (const int owner = access.on_a_stack ? state.arena.owner_of(range_of(request).start) : thread;
      owner != thread) {
    if (!std::exchange(state.runtime.shares_a_stack, true)) throw Restart{};
    state.sharing.note(owner, range_of(request), true, abi::is_atomic(request.act));
  }
  access.use = state.sharing.note(thread, range_of(request), writes, abi::is_atomic(request.act));
  if (abi::is_atomic(request.act) && request.label != nullptr)
    state.sharing.note_demand_for_the_latest(range_of(request));
  if (abi::is_atomic(request.act) && !access.on_a_stack) state.runtime.atomic_copies().note(thread, request);
  // Conditions may speak of any variable, so with them every write is a step.
  if (!access.on_a_stack && (!state.rules.reduce || (state.monitor && writes)))
    access.use = std::max(access.use, Sharing::Use::shared);
  if (request.act == Act::write && access.use != Sharing::Use::own)
    access.after_a_read = state.runtime.writes_after_a_read(thread);
  return access;
}

void note_if_uninitialised(ExecutionState& state, const Access& access) {
  const Request& request = access.request;
  const Range range = range_of(request);
  const bool own = access.use == Sharing::Use::own && request.act == Act::read;
  // A larger read is a copy, which may well take in bytes that nothing will use.
  if (range.size == 0 || range.size > 8 || !abi::only_reads(request.act) || !state.arena.place_of(range) ||
      !std::all_of(range.start, range.end(), [](std::byte byte) { return byte == kUninitialised; }))
    return;
  if (own) state.trace(access.caller.thread, part_of(request, range, range.start));
  // A byte may be that of a real value, and a buffered store may hide what is in memory.
  if (range.size >= 4 && (own || state.memory->flushes(access.caller.thread) == 0))
    state.note(Approximation::uninitialised, request.pc);
}

bool answer_access(ExecutionState& state, int thread, Request& request) {
  if (!may_access(state, thread, request)) return false;
  if (state.ghost_depth > 0) {
    if (request.act == Act::release) {
      state.arena.release(range_of(request).start);
      state.trace(thread, request);
    } else {
      abi::apply(request);
    }
    return true;
  }
  const Access access = access_of(state, thread);
  const bool absorbed = state.memory->absorb(access);
  if (absorbed) note_if_uninitialised(state, access);
  state.note_race();
  return absorbed && !state.fault;
}

}  // namespace

void resume(ExecutionState& state, int thread) {
  state.memory->before_running(thread);
  state.runtime.resume_audited(thread);
  Request& next = state.request(thread);
  state.memory->after_running(state.caller(thread), next);
  if (!(next.act == Act::fence || (abi::is_atomic(next.act) && next.label == nullptr)) ||
      state.ghost_depth > 0)
    return;
  const Site site{next.pc, next.act, next.order, next.label != nullptr};
  state.observed.sites.insert(site);
  if (const auto other = state.rules.orders.find(site); other != state.rules.orders.end()) {
    next.order = other->second;
    next.failure = failure_under(next.failure, next.order);
  }
}

bool answer(ExecutionState& state, int thread) {
  Request& request = state.request(thread);
  switch (request.act) {
    case Act::allocate:
      return answer_allocation(state, thread, request,
                               state.ghost_depth > 0 ? std::optional(0) : std::nullopt);
    case Act::crash:
      state.trace(thread, request);
      state.fail(Kind::crash, thread, fmt::format("dies: {}", request.label));
      return false;
    case Act::stall:
      if (request.label != nullptr)
        throw Unmodelled{"runs without touching memory until the time is up", request.pc};
      stall_watch().known_to_stall = request.pc;
      state.trace(thread, request);
      state.fail(Kind::hang, thread,
                 "loops without touching memory; the compiler may have taken a plain load out of the loop");
      return false;
    case Act::approximate:
      state.note(approximation_named(request.label), request.pc);
      return true;
    case Act::sleep:
    case Act::wake:
    case Act::clock:
      return may_access(state, thread, request) && state.kernel.answer(thread);
    case Act::overflow:
      throw Unmodelled{"needs more than 1 MiB of stack"};
    case Act::refuse:
      throw Unmodelled{fmt::format("calls {}", demangled(request.label)), request.pc};
    case Act::refuse_instruction:
      throw Unmodelled{fmt::format("has an instruction that is not instrumented ({})", request.label),
                       request.pc};
    default:
      return request.act >= Act::begin_ghost ? answer_annotation(state, thread, request)
                                             : answer_access(state, thread, request);
  }
}

int ways_to_step(ExecutionState& state, int thread) {
  Request& request = state.request(thread);
  if (request.act == Act::guess) return 2;
  if (is_a_system_call(request.act)) return state.kernel.ways(thread);
  if (request.act == Act::finish || request.act == Act::begin_ghost)
    return state.memory->waits(thread) ? 0 : 1;
  if (request.act != Act::allocate) return state.memory->ways({state.caller(thread), request});
  const auto freed = state.arena.reusable(std::size_t(request.operand), std::size_t(request.expected));
  return state.memory->waits(thread) ? 0 : 1 + static_cast<int>(freed.size());
}

void step(ExecutionState& state, int thread, int way) {
  Request& request = state.request(thread);
  if (request.act == Act::guess) {
    state.monitor->guess();
    request.result = way;
    return resume(state, thread);
  }
  if (request.act == Act::allocate) {
    answer_allocation(state, thread, request, way);
    return resume(state, thread);
  }
  if (!may_access(state, thread, request)) return;
  if (is_a_system_call(request.act)) {
    if (state.kernel.step(thread, way)) resume(state, thread);
    return;
  }
  if (request.act == Act::release) state.sharing.note_free(request.size);
  Access access = access_of(state, thread);
  access.polling = state.is_polling(thread);
  note_if_uninitialised(state, access);
  const bool whole = state.memory->step(access, way);
  state.note_race();
  if (!whole || state.fault) return;
  state.observed.frees = state.observed.frees || request.act == Act::release;
  if (request.act == Act::release) state.arena.release(range_of(request).start);
  const bool fruitless = request.act != Act::release && state.polls[thread].add(request) && way == 0;
  state.only_loaded =
      abi::is_atomic(request.act) && request.wrote == 0 && request.label == nullptr && !fruitless;
  resume(state, thread);
}

void complete_write(ExecutionState& state, int thread) {
  while (state.memory->awaits_written_value(thread)) {
    state.runtime.resume(thread);
    state.memory->after_running(state.caller(thread), state.request(thread));
  }
}

}  // namespace bhat::exploration
