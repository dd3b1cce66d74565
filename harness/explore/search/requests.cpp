// What an Execution does with each request of a thread that is inside a call.
#include <cxxabi.h>
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "explore/runtime/stalls.hpp"
#include "explore/search/execution.hpp"
#include "explore/search/memory_faults.hpp"

namespace bhat::exploration {
namespace {

std::string readable(const char* symbol) {
  const std::unique_ptr<char, decltype(&std::free)> name(
      __cxxabiv1::__cxa_demangle(symbol, nullptr, nullptr, nullptr), std::free);
  return name ? name.get() : symbol;
}

std::uint64_t site_of(const Request& request) {
  return mix(reinterpret_cast<std::uintptr_t>(request.pc), reinterpret_cast<std::uintptr_t>(request.address),
             request.operand, request.operand >> 64);
}

// A failure is a load, and can be no stronger than what was asked of the whole.
Order failure_under(Order failure, Order order) {
  return std::min(failure, order == Order::seq_cst ? order
                           : acquires(order)       ? Order::acquire
                                                   : Order::relaxed);
}

}  // namespace

void Execution::resume(int thread) {
  memory_->before_running(thread);
  runtime_.resume_audited(thread);
  Request& next = runtime_.fiber(thread).request();
  memory_->after_running({thread, history_.call_of(thread)}, next);
  if (!(next.act == Act::fence || (abi::is_atomic(next.act) && next.label == nullptr)) || ghost_depth_ > 0)
    return;
  const Site site{next.pc, next.act, next.order, next.label != nullptr};
  sites_.insert(site);
  if (const auto other = rules_.orders.find(site); other != rules_.orders.end()) {
    next.order = other->second;
    next.failure = failure_under(next.failure, next.order);
  }
}

bool Execution::end_call_unless_a_step(int thread) {
  if (workload_->parts().separates_calls && !separation_is_a_step()) memory_->separate_calls(thread);
  if (!history_.has_begun(thread) || memory_->waits(thread) || separation_is_a_step()) return false;
  end_call(thread);
  return true;
}

// As far as its next step.
void Execution::run_on(int thread) {
  constexpr int kLong = 1 << 10;
  constexpr int kEndless = 1 << 26;
  std::pair<const void*, Range> sample;
  for (int requests = 1; !over() && phases_[thread] == Phase::running; ++requests) {
    const Request& request = runtime_.fiber(thread).request();
    if (waits_for_late_loads(thread)) return;
    if (request.act == Act::finish) {
      if (!end_call_unless_a_step(thread)) return;
      continue;
    }
    // It may be waiting on memory that no other thread has touched yet.
    if (requests > kLong && request.act == Act::read && ghost_depth_ == 0 &&
        !runtime_.arena().on_a_stack(range_of(request))) {
      if (sample == std::pair(request.pc, range_of(request)))
        runtime_.sharing().note_polling(range_of(request));
      if (sample.first == nullptr || requests % kLong < 8) sample = {request.pc, range_of(request)};
    }
    if (requests > kEndless || (requests % (kLong * kLong) == 0 && stall_watch().is_out_of_time()))
      throw Unmodelled{"loops for very long without a step that another thread could see", request.pc};
    if (!answer(thread)) return;
    resume(thread);
  }
}

// False if it is a step, or the end.
bool Execution::answer(int thread) {
  Request& request = runtime_.fiber(thread).request();
  switch (request.act) {
    case Act::allocate:
      return allocate(thread, request, ghost_depth_ > 0 ? std::optional(0) : std::nullopt);
    case Act::crash:
      if (memory_->trace != nullptr) memory_->trace->add({{thread, history_.call_of(thread)}, request});
      fail(Kind::crash, thread, fmt::format("dies: {}", request.label));
      return false;
    case Act::stall:
      if (request.label != nullptr)
        throw Unmodelled{"runs without touching memory until the time is up", request.pc};
      stall_watch().known_to_stall = request.pc;
      if (memory_->trace != nullptr) memory_->trace->add({{thread, history_.call_of(thread)}, request});
      fail(Kind::hang, thread,
           "loops without touching memory; the compiler may have taken a plain load out of the loop");
      return false;
    case Act::approximate:
      note(approximation_named(request.label), request.pc);
      return true;
    case Act::overflow:
      throw Unmodelled{"needs more than 1 MiB of stack"};
    case Act::refuse:
      throw Unmodelled{fmt::format("calls {}", readable(request.label)), request.pc};
    default:
      return request.act >= Act::begin_ghost ? answer_annotation(thread, request)
                                             : answer_access(thread, request);
  }
}

bool Execution::answer_annotation(int thread, Request& request) {
  if (!monitor_) return true;
  if (request.act == Act::guess || (request.act == Act::begin_ghost && memory_->waits(thread))) return false;
  if (request.act == Act::begin_ghost) ++ghost_depth_;
  if (request.act == Act::end_ghost) --ghost_depth_;
  if (request.act == Act::refute) monitor_->refute(thread, request.label);
  if (request.act == Act::resolve) {
    monitor_->resolve();
    dropped_ = request.operand == 0;
  }
  request.result = 1;
  return !dropped_;
}

// Its first way is a new block, and the others are the freed ones that fit. With no way, false if it is a
// step.
bool Execution::allocate(int thread, Request& request, std::optional<int> way) {
  Arena& arena = runtime_.arena();
  const auto size = static_cast<std::size_t>(request.operand);
  const auto alignment = static_cast<std::size_t>(request.expected);
  if (!way && runtime_.sharing().is_freed(size)) return false;
  if (ghost_depth_ == 0 && arena.could_reuse_another_size(size))
    note(Approximation::reuse_by_size, request.pc);
  if (way.value_or(0) == 0) {
    request.address = arena.heaps()[thread].allocate(size, alignment, request.pc).range.start;
    return true;
  }
  Heap::Block& block = *arena.reusable(size, alignment).at(*way - 1);
  Heap::reuse(block, request.pc);
  memory_->reuse(thread, block.range);
  request.address = block.range.start;
  request.size = static_cast<std::uint32_t>(size);
  if (memory_->trace != nullptr) memory_->trace->add({{thread, history_.call_of(thread)}, request});
  return true;
}

bool Execution::may_access(int thread, Request& request) {
  const std::optional<MemoryFault> fault = find_memory_fault(runtime_, request);
  if (!fault) {
    if (request.act == Act::release)
      request.size =
          static_cast<std::uint32_t>(runtime_.arena().block_near(range_of(request).start)->range.size);
    return true;
  }
  fail(Kind::crash, thread, fault->what, fault->range);
  fault_->pc = request.pc;
  if (memory_->trace != nullptr) {
    const char* const label = request.act == Act::release ? "a bad free" : "a bad access";
    memory_->trace->add(
        {{thread, history_.call_of(thread)}, {.act = Act::crash, .pc = request.pc, .label = label}});
  }
  return false;
}

Access Execution::access_of(int thread) {
  Request& request = runtime_.fiber(thread).request();
  Access access{{thread, history_.call_of(thread)}, request};
  if (request.act == Act::fence || !runtime_.arena().place_of(range_of(request))) return access;
  const bool writes = !abi::only_reads(request.act);
  if (abi::is_plain(request.act) && runtime_.arena().block_near(range_of(request).start) != nullptr)
    runtime_.sharing().anticipate(range_of(request), request.pc);
  access.on_a_stack = runtime_.arena().on_a_stack(range_of(request));
  // The owner of a frame ends it, which is as good as a write.
  if (const int owner = access.on_a_stack ? runtime_.arena().owner_of(range_of(request).start) : thread;
      owner != thread)
    runtime_.sharing().note(owner, range_of(request), true, abi::is_atomic(request.act));
  access.use = runtime_.sharing().note(thread, range_of(request), writes, abi::is_atomic(request.act));
  // Conditions may speak of any variable, so with them every write is a step.
  if (!access.on_a_stack && (!rules_.reduce || (monitor_ && writes)))
    access.use = std::max(access.use, Sharing::Use::shared);
  if (request.act == Act::write && access.use != Sharing::Use::own)
    access.after_a_read = runtime_.writes_after_a_read(thread);
  return access;
}

void Execution::note_race() {
  const std::optional<Race> race = std::exchange(memory_->race, std::nullopt);
  if (!race || fault_) return;
  if (rules_.races == Races::relaxed && race->is_of_accesses())
    runtime_.sharing().note_race(race->earlier.range, race->later.range);
  if (!speculates()) {
    fault_ = {Kind::race, {}, {}, race};
  } else if (deferred_race_ == 0) {
    const auto same = [&](const Race& other) {
      return other.range == race->range && other.earlier.pc == race->earlier.pc &&
             other.later.pc == race->later.pc;
    };
    deferred_race_ =
        static_cast<std::int32_t>(std::ranges::find_if(deferred_races_, same) - deferred_races_.begin()) + 1;
    if (deferred_race_ > std::ssize(deferred_races_)) deferred_races_.push_back(*race);
  }
}

void Execution::note_if_uninitialised(const Access& access) {
  const Request& request = access.request;
  const Range range = range_of(request);
  const bool own = access.use == Sharing::Use::own && request.act == Act::read;
  // A larger read is a copy, which may well take in bytes that nothing will use.
  if (range.size == 0 || range.size > 8 || !abi::only_reads(request.act) ||
      !runtime_.arena().place_of(range) ||
      !std::all_of(range.start, range.end(), [](std::byte byte) { return byte == kUninitialised; }))
    return;
  if (own && memory_->trace != nullptr)
    memory_->trace->add({access.caller, part_of(request, range, range.start)});
  // A byte may be that of a real value, and a buffered store may hide what is in memory.
  if (range.size >= 4 && (own || memory_->flushes(access.caller.thread) == 0))
    note(Approximation::uninitialised, request.pc);
}

void Execution::complete_write(int thread) {
  while (memory_->awaits_written_value(thread)) {
    runtime_.resume(thread);
    memory_->after_running({thread, history_.call_of(thread)}, runtime_.fiber(thread).request());
  }
}

bool Execution::answer_access(int thread, Request& request) {
  if (!may_access(thread, request)) return false;
  if (ghost_depth_ > 0) {
    request.act == Act::release ? runtime_.arena().release(range_of(request).start) : abi::apply(request);
    if (request.act == Act::release && memory_->trace != nullptr)
      memory_->trace->add({{thread, history_.call_of(thread)}, request});
    return true;
  }
  const Access access = access_of(thread);
  const bool absorbed = memory_->absorb(access);
  if (absorbed) note_if_uninitialised(access);
  note_race();
  return absorbed && !fault_;
}

int Execution::ways(int thread) {
  if (phases_[thread] == Phase::starting)
    return static_cast<int>(workload_->options(thread, history_.call_of(thread)).size());
  if (phases_[thread] != Phase::running || waits_for_late_loads(thread)) return 0;
  Request& request = runtime_.fiber(thread).request();
  if (request.act == Act::guess) return 2;
  if (request.act == Act::finish || request.act == Act::begin_ghost) return memory_->waits(thread) ? 0 : 1;
  if (request.act == Act::allocate && memory_->waits(thread)) return 0;
  if (request.act == Act::allocate)
    return 1 + static_cast<int>(runtime_.arena()
                                    .reusable(static_cast<std::size_t>(request.operand),
                                              static_cast<std::size_t>(request.expected))
                                    .size());
  return memory_->ways({{thread, history_.call_of(thread)}, request});
}

void Execution::step(int thread, int way) {
  Request& request = runtime_.fiber(thread).request();
  if (request.act == Act::finish) {
    if (separation_is_a_step()) memory_->separate_calls(thread);
    return end_call(thread);
  }
  if (request.act == Act::guess) {
    monitor_->guess();
    request.result = way;
    return resume(thread);
  }
  if (request.act == Act::allocate) {
    allocate(thread, request, way);
    return resume(thread);
  }
  if (!may_access(thread, request)) return;
  if (request.act == Act::release) runtime_.sharing().note_free(request.size);
  Access access = access_of(thread);
  access.polling = polls(thread);
  note_if_uninitialised(access);
  const bool whole = memory_->step(access, way);
  note_race();
  if (!whole || fault_) return;
  frees_ = frees_ || request.act == Act::release;
  request.act == Act::release ? runtime_.arena().release(range_of(request).start)
                              : note_poll(thread, request);
  resume(thread);
}

void Execution::note_poll(int thread, const Request& request) {
  constexpr std::size_t kMostSites = 64;
  std::vector<Poll>& polls = polls_[thread];
  const std::uint64_t site = site_of(request);
  const auto result = static_cast<std::uint64_t>(request.result ^ request.result >> 64);
  const auto found = std::ranges::find(polls, site, &Poll::site);
  if (found != polls.end()) {
    found->count = std::exchange(found->result, result) == result ? found->count + 1 : 1;
  } else if (polls.size() < kMostSites) {
    polls.push_back({site, result, 1});
  }
}

bool Execution::polls(int thread) const {
  constexpr std::uint64_t kSeveral = 6;
  const std::vector<Poll>& polls = polls_[thread];
  return phases_[thread] == Phase::running &&
         std::ranges::any_of(polls, [](const Poll& poll) { return poll.count >= kSeveral; }) &&
         std::ranges::count(polls, site_of(runtime_.fiber(thread).request()), &Poll::site) > 0;
}

}  // namespace bhat::exploration
