#include "explore/search/symmetry.hpp"

#include "explore/execution/calls.hpp"

namespace bhat::exploration {
namespace {

bool make_the_same_calls(const Workload& workload, int one, int other) {
  const int calls = workload.calls(one) - (one == 0 ? workload.parts().closing_calls : 0);
  bool all = calls > 0 && calls == workload.calls(other);
  for (int call = 0; all && call < calls; ++call)
    all = std::ranges::equal(workload.options(one, call), workload.options(other, call), is_same_call);
  return all;
}

}  // namespace

// Threads enter in the order of their numbers, and conditions may name them.
Symmetry::Symmetry(ExecutionState& state) : state_(state) {
  if (!state.parts.calls_hide_their_thread || state.parts.enter_thread != nullptr || state.monitor ||
      state.arena.thread_was_asked)
    return;
  for (int thread = 1; thread < state.workload->threads(); ++thread) {
    for (int earlier = 0; earlier < thread; ++earlier) {
      if (make_the_same_calls(*state.workload, earlier, thread)) earlier_twins_[thread] = earlier;
    }
    if (!earlier_twins_[thread]) continue;
    state.observed.first_twins[thread] = state.observed.first_twins[*earlier_twins_[thread]];
    state.note(Approximation::twins, nullptr);
    any_ = true;
  }
}

void Symmetry::check() const {
  if (any_ && state_.arena.thread_was_asked) throw Restart{};
}

std::ptrdiff_t Symmetry::first_choice(int thread) const {
  return &state_.history.op(thread, 0) - state_.workload->options(thread, 0).data();
}

bool Symmetry::has_a_twin_move(Move move) const {
  const auto is_new = [&](int thread) {
    return state_.history.call_of(thread) == 0 && !state_.history.has_begun(thread);
  };
  const std::optional<int> twin = earlier_twins_[move.thread];
  if (!twin || !is_new(move.thread) || !is_new(*twin)) return false;
  return chooses(state_, move.thread) ? move.way < first_choice(*twin)
                                      : first_choice(move.thread) == first_choice(*twin);
}

void Symmetry::prune(std::vector<Move>& moves) const {
  if (any_) std::erase_if(moves, [&](Move move) { return has_a_twin_move(move); });
}

}  // namespace bhat::exploration
