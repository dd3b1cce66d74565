#include <bhat/error.hpp>
#include <bhat/placement.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <thread>
#include <utility>

#include "machine/distance.hpp"

namespace bhat {
namespace {

using machine::relation;

// Further readers go where the first is, if they can, and on cores of their own.
std::vector<int> cpus_around(std::span<const Cpu> cpus, const Cpu& writer, const Cpu& reader) {
  if (writer.id == reader.id) return {writer.id, writer.id};
  std::set<int> cores{writer.core, reader.core};
  std::multimap<std::pair<bool, bool>, int> others;
  for (const Cpu& cpu : cpus) {
    if (cpu.id == writer.id || cpu.id == reader.id) continue;
    others.emplace(
        std::pair(relation(writer, cpu) != relation(writer, reader), !cores.insert(cpu.core).second), cpu.id);
  }
  std::vector<int> ids{writer.id, reader.id};
  for (const auto& [rank, id] : others) ids.push_back(id);
  return ids;
}

std::string with_kinds(const std::string& name, std::span<const Cpu> cpus, int writer, int reader) {
  const bool hybrid = std::ranges::any_of(cpus, [&](const Cpu& cpu) { return cpu.kind != writer; });
  return hybrid ? fmt::format("{}/kind{}-kind{}", name, writer, reader) : name;
}

}  // namespace

std::string placement_name(std::span<const Cpu> cpus, const Cpu& writer, const Cpu& reader) {
  const std::string name(kPlacementNames.at(static_cast<std::size_t>(machine::distance(writer, reader))));
  return writer.id == reader.id ? name : with_kinds(name, cpus, writer.kind, reader.kind);
}

std::vector<Placement> choose_placements(std::span<const Cpu> cpus) {
  std::map<machine::Relation, Placement> found;
  for (const Cpu& writer : cpus) {
    std::optional<machine::Relation> last;  // Neighbours are mostly alike, which saves most look-ups.
    for (const Cpu& reader : cpus) {
      const machine::Relation key = relation(writer, reader);
      if (std::exchange(last, key) != key && !found.contains(key))
        found[key] = {placement_name(cpus, writer, reader), cpus_around(cpus, writer, reader)};
    }
  }
  std::vector<Placement> placements;
  placements.reserve(found.size());
  for (auto& [key, placement] : found) placements.push_back(std::move(placement));
  return placements;
}

Placement place_on(const Topology& topology, std::vector<int> ids) {
  if (ids.size() == 1) ids.push_back(ids[0]);
  std::vector<Cpu> cpus;
  cpus.reserve(ids.size());
  for (const int id : ids) cpus.push_back(topology.cpu(id));
  return {placement_name(topology.cpus(), cpus.at(0), cpus.at(1)), std::move(ids)};
}

std::vector<Placement> usable_placements(const Topology& topology, const std::vector<int>& ids,
                                         std::vector<Placement> wanted) {
  if (!ids.empty()) wanted = {place_on(topology, ids)};
  if (wanted.empty()) wanted = choose_placements(topology.cpus());
  bool can_pin = false;
  try {
    std::thread([&] { can_pin = !wanted[0].cpus.empty() && topology.pin(wanted[0].cpus[0]); }).join();
  } catch (const std::system_error& error) {
    throw Error("cannot start a thread: {}; see ulimit -u and -v, and the cgroup's pids.max", error.what());
  }
  if (can_pin) return wanted;
  if (!ids.empty()) throw Error("this system refuses to pin a thread to CPU {}", ids[0]);
  return {{std::string(kUnpinned), {}}};
}

std::string renamed_placement(const std::string& name, std::span<const Cpu> before,
                              std::span<const Cpu> after) {
  const std::size_t slash = name.find('/');
  std::array<int, 2> kinds{};
  if (slash == std::string::npos ||
      std::sscanf(&name[slash], "/kind%9d-kind%9d", kinds.data(), &kinds[1]) != 2)
    return name;
  for (int& kind : kinds) {
    const auto old = std::ranges::find(before, kind, &Cpu::kind);
    const auto now = old != before.end() ? std::ranges::find(after, old->id, &Cpu::id) : after.end();
    if (now == after.end()) return name;
    kind = now->kind;
  }
  return with_kinds(name.substr(0, slash), after, kinds[0], kinds[1]);
}

std::vector<int> assign_cpus(const Placement& placement, int readers) {
  if (placement.cpus.empty()) return {};
  std::vector<int> cpus{placement.cpus[0]};
  for (int reader = 0; reader < readers; ++reader) {
    cpus.push_back(placement.cpus[1 + reader % (placement.cpus.size() - 1)]);
  }
  return cpus;
}

}  // namespace bhat
