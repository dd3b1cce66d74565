#include "explore/judge/linearizations.hpp"

#include <utility>

namespace bhat::exploration {

// Other calls take effect only as far as they must before this one. They can still do so later.
void Linearizations::extend(Way way, const PerThread<const abi::Op*>& underway, int thread, Word result,
                            Ways& ways) {
  if (const std::optional<Word> expected = std::exchange(way.results[thread], std::nullopt)) {
    if (recording::is_right(*underway[thread], result, *expected)) ways.insert(std::move(way));
    return;
  }
  for (int next = 0; next < kThreads; ++next) {
    if (underway[next] == nullptr || way.results[next]) continue;
    Way further = way;
    further.results[next] = model_->step({next, *underway[next]}, further.state);
    extend(std::move(further), underway, thread, result, ways);
  }
}

bool Linearizations::give_result(const PerThread<CallCounts>& /*counts*/,
                                 const PerThread<const abi::Op*>& underway, int thread, Word result) {
  const auto [step, is_new] =
      known_steps_.try_emplace(mix(set_, thread, result, XXH3_64bits(underway.data(), sizeof underway)));
  if (is_new) {
    Ways ways;
    for (const Way& way : sets_[set_]) extend(way, underway, thread, result, ways);
    step->second = sets_.number_of(ways);
  }
  set_ = step->second;
  return !sets_[set_].empty();
}

}  // namespace bhat::exploration
