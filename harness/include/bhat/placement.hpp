// Where the writer and the readers run.
#pragma once

#include <bhat/topology.hpp>

#include <span>
#include <string>
#include <vector>

namespace bhat {

struct Placement {
  std::string name;
  /// The writer's CPU, then the readers' in order of preference. Empty where threads cannot be pinned.
  std::vector<int> cpus;
};

/// `same-cpu`, `smt-siblings`, `shared-l2`, `shared-l3`, `other-cache`, `other-node` or `other-package`.
/// On a hybrid processor the kinds of core follow, as in `shared-l3/kind1-kind0`.
std::string placement_name(std::span<const Cpu> cpus, const Cpu& writer, const Cpu& reader);

/// One placement of each name that `cpus` allow, with `same-cpu` last.
std::vector<Placement> choose_placements(std::span<const Cpu> cpus);

/// The writer on the first of `ids` and the readers on the rest; with only one, all on that.
Placement place_on(const Topology& topology, std::vector<int> ids);

/// A CPU for the writer and for each reader. Readers share CPUs when there are too few.
std::vector<int> assign_cpus(const Placement& placement, int readers);

}  // namespace bhat
