#include <bhat/internal/limits.hpp>
#include <bhat/result_json.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "command/reports/latency_text.hpp"
#include "command/subcommands/commands.hpp"
#include "command/subcommands/console.hpp"

namespace bhat::cli {
namespace {

struct Link {
  Placement placement;
  std::optional<HandOffs> hand_offs;
  std::optional<Stamp> skew;
};

std::vector<Link> measure_links(const Topology& topology) {
  std::vector<Link> links;
  for (const Placement& placement : usable_placements(topology)) {
    Link& link = links.emplace_back(Link{placement});
    std::vector<int>& cpus = link.placement.cpus;
    if (cpus.empty()) continue;
    cpus.resize(2);
    if (cpus[0] != cpus[1]) link.hand_offs = measure_hand_offs(topology, cpus[0], cpus[1]);
    if (link.hand_offs) link.skew = skew_bound(*link.hand_offs, counter());
    if (cpus[0] == cpus[1]) link.skew = 0;
    if (!counter().steady) link.skew.reset();
  }
  return links;
}

std::string describe(const ProcessLimits& limits) {
  return fmt::format(
      "{:.1f} GiB of memory{}", limits.memory / (1 << 30),
      limits.cpus < ProcessLimits::kNone ? fmt::format(", and a quota of {:.3g} CPUs", limits.cpus) : "");
}

std::string as_text(const Machine& machine, double stamp_cost_ns, const std::vector<Link>& links) {
  const std::vector<Row> facts{
      {"host", printable(machine.host, 255)},
      {"CPU", fmt::format("{} ({}), microcode {}", machine.cpu_model, machine.cpu_id, machine.microcode)},
      {"system", fmt::format("{} on {}{}, governor {}", machine.kernel, machine.architecture,
                             machine.hypervisor ? " under a hypervisor" : "", machine.governor)},
      {"topology", machine.topology},
      {"limits", describe(read_limits())},
      {"clock",
       fmt::format("{} at {:.3f} GHz, {}, in steps of up to {}", counter().name, counter().ticks_per_ns,
                   counter().steady ? "steady" : "not steady", show_count(counter().step, "tick"))},
      {"stamps", fmt::format("{:.0f} ns for a begin and a drained end", stamp_cost_ns)}};
  std::vector<Row> table{
      {"placement", "CPUs", "one-way latency", "quickest hand-offs", "skew bound", "clock"}};
  for (const auto& [placement, hand_offs, skew] : links) {
    table.push_back(
        {placement.name, placement.cpus.empty() ? "any" : fmt::to_string(fmt::join(placement.cpus, ",")),
         hand_offs ? show_seconds(hand_offs->latency_ns / 1e9) : "-",
         hand_offs ? fmt::format("{} and {} ticks", hand_offs->there, hand_offs->back) : "-",
         skew ? fmt::format("{} ticks", *skew) : "none", std::string(skew ? counter().name : "logical")});
  }
  return tabulate(facts, "ll", "") + '\n' + tabulate(table, "llrrrl", "");
}

Json as_json(const Machine& machine, double stamp_cost_ns, const std::vector<Link>& links) {
  Json json{
      {"format", "bhat-probe"}, {"version", 1}, {"machine", to_json(machine)}, {"clock", to_json(counter())}};
  json["clock"]["stamp_cost_ns"] = stamp_cost_ns;
  for (const auto& [placement, hand_offs, skew] : links) {
    Json link{
        {"name", placement.name}, {"cpus", placement.cpus}, {"clock", skew ? counter().name : "logical"}};
    if (hand_offs)
      link.update(
          {{"latency_ns", hand_offs->latency_ns}, {"hand_off_ticks", {hand_offs->there, hand_offs->back}}});
    if (skew) link["skew_bound_ticks"] = *skew;
    json["placements"].push_back(link);
  }
  return json;
}

}  // namespace

int probe(const ProbeArguments& arguments) {
  const Topology topology = Topology::discover();
  const Machine machine = identify_machine(topology);
  const double stamp_cost_ns = measure_stamp_cost_ns();
  const std::vector<Link> links = measure_links(topology);
  Json json = as_json(machine, stamp_cost_ns, links);
  std::string text = as_text(machine, stamp_cost_ns, links);
  if (arguments.map) {
    const LatencyMap map = measure_latency_map(topology);
    json["latency_map"] = to_json(map);
    text += '\n' + reports::draw_latency_map(map, topology.cpus());
  }
  print(arguments.json ? to_text(json) : text);
  return 0;
}

}  // namespace bhat::cli
