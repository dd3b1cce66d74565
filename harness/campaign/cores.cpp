#include "campaign/cores.hpp"

#include <algorithm>
#include <set>

namespace bhat::campaign {

std::optional<std::vector<Placement>> Cores::claim(std::span<const Placement> wanted, int readers) {
  const auto cpu = [&](int id) -> const Cpu& { return *std::ranges::find(all_, id, &Cpu::id); };
  std::vector<Placement> found = choose_placements(free_);
  // What is left of a hybrid processor may have only one kind of core, and would be named without it.
  for (Placement& placement : found)
    placement.name = placement_name(all_, cpu(placement.cpus[0]), cpu(placement.cpus[1]));

  std::vector<Placement> claimed;
  std::set<int> cores;
  for (const Placement& like : wanted) {
    const std::size_t size = std::min<std::size_t>(like.cpus.size(), readers + 1);
    const auto match = std::ranges::find(found, like.name, &Placement::name);
    if (match == found.end() || match->cpus.size() < size) return std::nullopt;
    match->cpus.resize(size);
    for (const int id : match->cpus) cores.insert(cpu(id).core);
    claimed.push_back(*match);
  }
  std::erase_if(free_, [&](const Cpu& one) { return cores.contains(one.core); });
  return claimed;
}

}  // namespace bhat::campaign
