#include "explore/search/cycles.hpp"

#include <algorithm>

namespace bhat::exploration {

void Cycles::add_state(std::uint32_t state, std::uint32_t from, std::span<const Move> moves) {
  arrivals_.insert(arrivals_.end(), moves.begin(), moves.end());
  states_.push_back({state, from, arrivals_.size()});
}

std::span<Cycles::State> Cycles::from(std::uint32_t number) {
  if (states_.back().number == number) return std::span(states_).last(1);
  return {std::ranges::lower_bound(states_, number, {}, &State::number), states_.end()};
}

// Each state gets the best end that it can reach.
void Cycles::spread_ends(std::uint32_t root) {
  auto first = moves_.end();
  while (first != moves_.begin() && std::prev(first)->second >= root) --first;
  if (first == moves_.end()) return;
  std::sort(first, moves_.end());
  std::vector<std::uint32_t> changed;
  for_each_from(root, [&](std::uint32_t number) { changed.push_back(number); });
  while (!changed.empty()) {
    const State& target = find(changed.back());
    changed.pop_back();
    for (auto move = std::lower_bound(first, moves_.end(), std::pair(target.number, 0U));
         move != moves_.end() && move->first == target.number; ++move) {
      if (find(move->second).end >= target.end) continue;
      find(move->second).end = target.end;
      changed.push_back(move->second);
    }
  }
  moves_.erase(first, moves_.end());
}

Cycles::Finding Cycles::finish(std::uint32_t root) {
  spread_ends(root);
  const std::span<State> component = from(root);
  const State* worst = &*std::ranges::min_element(component, {}, &State::end);
  Finding finding{.doubt = worst->end == End::unknown};
  if (worst->end == End::never) {
    Schedule& schedule = finding.hang.emplace();
    for (; worst->number != root; worst = &find(worst->from))
      schedule.insert(schedule.begin(), arrivals_.data() + worst[-1].arrival_end,
                      arrivals_.data() + worst->arrival_end);
  }
  states_.resize(states_.size() - component.size());
  arrivals_.resize(states_.empty() ? 0 : states_.back().arrival_end);
  return finding;
}

}  // namespace bhat::exploration
