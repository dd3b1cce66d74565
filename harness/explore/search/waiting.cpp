#include "explore/search/waiting.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "kinds/acm_words.hpp"

namespace bhat::exploration {

void declare_hang(ExecutionState& state) {
  std::vector<std::string> stuck;
  for (int thread = 0; thread < state.workload->threads(); ++thread) {
    if (state.phases[thread] == Phase::running)
      stuck.push_back(fmt::format("{} by {}", recording::describe_call(state.op(thread)),
                                  state.workload->the_thread(thread)));
  }
  state.fault = {
      Kind::hang,
      {fmt::format("From here, whatever the schedule, {} can never return{}.", fmt::join(stuck, " and "),
                   state.memory->remembers() ? ", so long as loads see the latest stores" : "")}};
  if (state.parts.reads_wait && state.phases[kWriter] == Phase::done)
    state.fault->witness.sentence += kinds::kLostWakeUp;
}

bool prove_blocked(Execution& execution, int thread) {
  ExecutionState& state = execution.state;
  constexpr int kLongestLoop = 256;
  // Under pso a thread may wait for no more than another's buffer, which drains even while that one is
  // frozen. Under c++ even a weak compare-and-swap that nothing contends may fail for ever.
  if (!state.workload->claims_never_to_wait(thread) || state.rules.memory > Memory::tso || state.over())
    return false;
  Snapshot start;
  Snapshot scratch;
  std::set<std::uint64_t> seen{execution.save(start).whole};
  const int call = state.history.call_of(thread);
  bool loops = false;
  for (std::vector<Move> moves; !loops && seen.size() < kLongestLoop &&
                                state.phases[thread] == Phase::running &&
                                state.history.call_of(thread) == call;) {
    if (state.runtime.fiber(thread).leaving || state.kernel.has_a_timeout(thread)) break;
    execution.list_moves(thread, moves);
    execution.make(moves.at(0));
    if (state.over() || moves[0].thread != thread) break;
    loops = !seen.insert(execution.save(scratch).whole).second;
  }
  execution.restore(start);
  if (loops)
    state.fail(Kind::blocked, thread,
               "claims never to wait, but from here it cannot return until another thread moves");
  return loops;
}

}  // namespace bhat::exploration
