#include <bhat/placement.hpp>

#include <gmock/gmock.h>
#include <hwloc.h>

#include <set>
#include <thread>

#include "support/scratch.hpp"

namespace bhat::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

hwloc_topology_t synthetic(const char* description) {
  hwloc_topology_t hwloc = nullptr;
  hwloc_topology_init(&hwloc);
  EXPECT_EQ(hwloc_topology_set_synthetic(hwloc, description), 0);
  hwloc_topology_load(hwloc);
  return hwloc;
}

auto cpu_set(const char* list) {
  std::unique_ptr<hwloc_bitmap_s, decltype(&hwloc_bitmap_free)> set(hwloc_bitmap_alloc(), hwloc_bitmap_free);
  hwloc_bitmap_list_sscanf(set.get(), list);
  return set;
}

std::vector<std::string> placements_of(const Topology& topology) {
  std::vector<std::string> lines;
  for (const Placement& placement : choose_placements(topology.cpus())) {
    lines.push_back(fmt::format("{} {},{}", placement.name, placement.cpus[0], placement.cpus[1]));
  }
  return lines;
}

TEST(Placement, TwoSockets) {
  const Topology topology(synthetic("pack:2 [numa] l3:1 l2:4 core:1 pu:2"));
  EXPECT_EQ(topology.summary(), "2 packages, 2 NUMA nodes, 8 cores, 16 CPUs (0-15)");
  EXPECT_THAT(placements_of(topology),
              ElementsAre("smt-siblings 0,1", "shared-l3 0,2", "other-package 0,8", "same-cpu 0,0"));
}

TEST(Placement, HybridCores) {
  // Two fast cores with two threads each, and four slow ones that share a second-level cache.
  hwloc_topology_t hwloc = synthetic("pack:1 l3:1 l2:3 core:4 pu:2");
  ASSERT_EQ(hwloc_topology_restrict(hwloc, cpu_set("0-1,8-9,16,18,20,22").get(), 0), 0);
  hwloc_cpukinds_register(hwloc, cpu_set("0-1,8-9").get(), 1, 0, nullptr, 0);
  hwloc_cpukinds_register(hwloc, cpu_set("16,18,20,22").get(), 0, 0, nullptr, 0);
  EXPECT_THAT(
      placements_of(Topology(hwloc)),
      ElementsAre("smt-siblings/kind1-kind1 0,1", "shared-l2/kind0-kind0 16,18", "shared-l3/kind0-kind1 16,0",
                  "shared-l3/kind1-kind0 0,16", "shared-l3/kind1-kind1 0,8", "same-cpu 0,0"));
}

TEST(Placement, TwoHundredAndFiftySixCpus) {
  const Topology topology(synthetic("pack:2 group:2 [numa] l3:4 l2:8 core:1 pu:2"));
  EXPECT_THAT(placements_of(topology), ElementsAre("smt-siblings 0,1", "shared-l3 0,2", "other-cache 0,16",
                                                   "other-node 0,64", "other-package 0,128", "same-cpu 0,0"));
  const Placement far = choose_placements(topology.cpus())[4];
  EXPECT_THAT(assign_cpus(far, 3), ElementsAre(0, 128, 130, 132));
  const std::vector<int> crowd = assign_cpus(far, 255);
  EXPECT_EQ(std::set(crowd.begin(), crowd.end()).size(), 256);
}

TEST(Placement, OneCpu) {
  const Topology topology(synthetic("pu:1"));
  EXPECT_THAT(placements_of(topology), ElementsAre("same-cpu 0,0"));
  EXPECT_THAT(assign_cpus(choose_placements(topology.cpus())[0], 2), ElementsAre(0, 0, 0));
}

TEST(Placement, ChosenCpusKeepTheirOrderAndReadersShareThem) {
  const Topology topology(synthetic("pack:1 l3:1 core:4 pu:1"));
  EXPECT_THAT(assign_cpus(place_on(topology, parse_cpu_list("3,0-1")), 3), ElementsAre(3, 0, 1, 0));
  EXPECT_EQ(place_on(topology, {2}).name, "same-cpu");
  EXPECT_THAT(error_of([&] {
                place_on(topology, {0, 9});
              }),
              HasSubstr("CPU 9 is not among those that this process may use: 0-3"));
  for (const char* bad : {"", "0,", "a", "3-1", "-1", "0,,1", "1-", "0 1", "99999999999"}) {
    EXPECT_THAT(error_of([&] { parse_cpu_list(bad); }), HasSubstr("is not a list of CPUs")) << bad;
  }
}

TEST(Topology, RespectsTheAffinityMask) {
  std::thread([] {
    const Topology all = Topology::discover();
    const int last = all.cpus().back().id;
    if (!all.pin(last)) GTEST_SKIP() << "this system refuses to pin";
    EXPECT_THAT(Topology::discover().cpus(), ElementsAre(testing::Field(&Cpu::id, last)));
  }).join();
}

// hwloc reports success for a binding on a topology that is not this machine's.
TEST(Topology, APinThatDidNotHappenIsNotBelieved) {
  EXPECT_FALSE(Topology(synthetic("core:2048 pu:1")).pin(2047));
}

}  // namespace
}  // namespace bhat::test
