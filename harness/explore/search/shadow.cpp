// What an Execution does while a load is late. memory/late_loads.hpp has the idea.
#include <utility>

#include "explore/search/execution.hpp"
#include "explore/search/memory_faults.hpp"

namespace bhat::exploration {

bool Execution::loads_late(Move move) {
  if (rules_.late_values.empty() || move.flush || phases_[move.thread] != Phase::running) return false;
  return memory_->is_late(
      {{move.thread, history_.call_of(move.thread)}, runtime_.fiber(move.thread).request()}, move.way);
}

// A fault counts only once the execution is real, so a thread that has come to one waits. So does one that
// would return for good, or pass the fence between two calls, with a load outstanding.
bool Execution::waits_for_late_loads(int thread) {
  if (!speculates()) return false;
  const Request& request = runtime_.fiber(thread).request();
  if (request.act == Act::finish) {
    const int last = workload_->calls(thread) - (thread == 0 && workload_->parts().closes ? 2 : 1);
    return late_->any_of(thread) && (workload_->parts().separates_calls || history_.call_of(thread) >= last);
  }
  try {
    return (request.act > Act::finish && request.act != Act::approximate) ||
           find_memory_fault(runtime_, request);
  } catch (const Unmodelled&) {
    return true;
  }
}

Execution::NextSteps Execution::next_steps() {
  NextSteps steps;
  for (int thread = 0; thread < workload_->threads(); ++thread) {
    const bool running = phases_[thread] == Phase::running;
    const Request next = running ? memory_->next_step(thread, runtime_.fiber(thread).request()) : Request{};
    const bool stores = abi::is_atomic(next.act);
    steps[thread] = {
        mix(history_.call_of(thread), running, next.act, next.order, next.size,
            reinterpret_cast<std::uintptr_t>(next.address), reinterpret_cast<std::uintptr_t>(next.pc),
            next.act == Act::allocate ? next.operand : 0, next.expected, next.expected >> 64),
        stores ? next.operand : 0};
  }
  return steps;
}

// Makes the move in the shadow too, and sees whose next step is then another.
void Execution::make_in_shadow(Move move) {
  const NextSteps real = next_steps();
  const std::uint64_t way = std::exchange(late_->last_way, 0);
  aside_.start_saving();
  keep_world(aside_);
  shadow_.start_restoring();
  keep_world(shadow_);
  Trace* const trace = std::exchange(memory_->trace, nullptr);
  late_->in_shadow = true;

  const bool possible = move.way < (move.flush ? memory_->flushes(move.thread) : ways(move.thread));
  if (possible) make_once(move);
  const bool alike = possible && !over() && late_->last_way == way;
  const NextSteps shadows = next_steps();
  for (int thread = 0; thread < kThreads; ++thread) {
    const bool same_value = real[thread].value == shadows[thread].value;
    dependence_[thread] = real[thread].kind != shadows[thread].kind ? Dependence::step
                          : same_value                              ? Dependence::none
                          : late_->any_of(thread)                   ? Dependence::value
                                                                    : Dependence::step;
  }
  shadow_.start_saving();
  shadow_digests_ = keep_world(shadow_);

  late_->in_shadow = false;
  memory_->trace = trace;
  aside_.start_restoring();
  keep_world(aside_);
  fault_.reset();
  dropped_ = !alike;
}

Execution::Made Execution::make(Move move) {
  if (!speculates()) {
    if (!loads_late(move)) return make_once(move);
    shadow_.start_saving();
    keep_world(shadow_);
  }
  late_->next_store_depends = dependence_[move.thread] == Dependence::value;
  late_->last_way = 0;
  const Made made = make_once(move);
  if (!speculates()) {
    dependence_ = {};
    shadow_digests_ = {};
  } else if (over()) {
    fault_.reset();
    dropped_ = true;
  } else {
    make_in_shadow(move);
  }
  return made;
}

// The last awaited store has been made, so all that has happened is real.
void Execution::face_deferred_faults() {
  if (const std::int32_t number = std::exchange(deferred_race_, 0); number > 0 && !fault_)
    fault_ = {Kind::race, {}, {}, deferred_races_[number - 1]};
  if (!unjudged_.empty() && !fault_) judge({unjudged_.data(), unjudged_.size() - 1});
  unjudged_.clear();
  for (int thread = 0; thread < workload_->threads(); ++thread) run_on(thread);
}

}  // namespace bhat::exploration
