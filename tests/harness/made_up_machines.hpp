// Topologies of machines that the tests do not have.
#pragma once

#include <bhat/topology.hpp>

#include <fmt/format.h>
#include <hwloc.h>

#include "support/scratch.hpp"

namespace bhat::test {

/// One of hwloc's kinds: its CPUs, and what hwloc says of it.
struct Bin {
  const char* cpus;
  std::vector<std::pair<std::string, std::string>> facts;
};

/// As read from an XML file. `bins` are from the slowest; with any, their CPUs are all that there are.
inline Topology with_bins(const char* synthetic, const std::vector<Bin>& bins) {
  const auto cpu_set = [](const std::string& list) {
    std::shared_ptr<hwloc_bitmap_s> set(hwloc_bitmap_alloc(), hwloc_bitmap_free);
    hwloc_bitmap_list_sscanf(set.get(), list.c_str());
    return set;
  };
  hwloc_topology_t hwloc = nullptr;
  hwloc_topology_init(&hwloc);
  hwloc_topology_set_synthetic(hwloc, synthetic);
  hwloc_topology_load(hwloc);
  std::string all;
  for (const Bin& bin : bins) all += (all.empty() ? "" : ",") + std::string(bin.cpus);
  hwloc_topology_restrict(hwloc, cpu_set(all).get(), 0);
  int efficiency = 0;
  for (Bin bin : bins) {  // NOLINT(performance-for-range-copy): hwloc wants text that it may change.
    std::vector<hwloc_info_s> infos;
    for (auto& [name, value] : bin.facts) infos.push_back({name.data(), value.data()});
    hwloc_cpukinds_register(hwloc, cpu_set(bin.cpus).get(), efficiency++, static_cast<unsigned>(infos.size()),
                            infos.data(), 0);
  }
  const Scratch folder;
  hwloc_topology_export_xml(hwloc, (folder / "machine.xml").c_str(), 0);
  hwloc_topology_destroy(hwloc);
  return Topology::described(folder / "machine.xml");
}

/// Two fast cores of two threads, of which one turbos higher, and eight slow ones in fours.
inline Topology hybrid_laptop() {
  return with_bins("pack:1 l3:1 l2:4 core:4 pu:2",
                   {{"16,18,20,22,24,26,28,30", {{"CoreType", "IntelAtom"}, {"FrequencyMaxMHz", "3700"}}},
                    {"0-1", {{"CoreType", "IntelCore"}, {"FrequencyMaxMHz", "4800"}}},
                    {"8-9", {{"CoreType", "IntelCore"}, {"FrequencyMaxMHz", "5000"}}}});
}

}  // namespace bhat::test
