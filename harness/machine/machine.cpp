#include <bhat/machine.hpp>

#include <fmt/format.h>
#include <sys/utsname.h>

#include <fstream>

#include "machine/processor.hpp"

namespace bhat {
namespace {

std::string governor_of(int id) {
  std::string governor = "unknown";
  std::ifstream(fmt::format("/sys/devices/system/cpu/cpu{}/cpufreq/scaling_governor", id)) >> governor;
  return governor;
}

}  // namespace

Machine identify_machine(const Topology& topology) {
  const machine::Processor processor = machine::identify_processor();
  utsname system{};
  uname(&system);
  const char* host = std::getenv(kHostVariable);
  return {.cpu_model = processor.model,
          .cpu_id = processor.id,
          .microcode = processor.microcode,
          .architecture = system.machine,
          .kernel = fmt::format("{} {}", system.sysname, system.release),
          .governor = governor_of(topology.cpus().front().id),
          .hypervisor = processor.hypervisor,
          .topology = topology.summary(),
          .cpus = topology.cpus(),
          .host = host != nullptr && *host != '\0' ? host : system.nodename};
}

std::string first_core_id(const Machine& machine) {
  return machine.cpu_id.substr(0, machine.cpu_id.find_first_of("+@"));
}

bool has_same_cpu(const Machine& earlier, const Machine& machine) {
  if (earlier.cpu_id == machine.cpu_id) return earlier.cpu_model == machine.cpu_model;
  // Chips that share a design of core seldom have as many of them.
  return earlier.cpu_id == first_core_id(machine) && earlier.cpus.size() == machine.cpus.size();
}

Machine described_machine(const Topology& topology) {
  const std::string unknown = "unknown";
  return {"another machine",  unknown,        unknown, unknown, unknown, unknown, false,
          topology.summary(), topology.cpus()};
}

}  // namespace bhat
