#include <bhat/machine.hpp>

#include <fmt/core.h>
#include <sys/utsname.h>

#include <fstream>
#include <map>

namespace bhat {
namespace {

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t");
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

std::map<std::string, std::string> cpuinfo_of(int id) {
  std::map<std::string, std::string> fields;
  std::ifstream file("/proc/cpuinfo");
  bool wanted = false;
  for (std::string line; std::getline(file, line);) {
    const std::size_t colon = line.find(':');
    if (colon == std::string::npos) continue;
    const std::string key = trimmed(line.substr(0, colon));
    const std::string value = trimmed(line.substr(colon + 1));
    if (key == "processor") wanted = value == std::to_string(id);
    if (wanted) fields.emplace(key, value);
  }
  return fields;
}

std::string governor_of(int id) {
  std::string governor = "unknown";
  std::ifstream(fmt::format("/sys/devices/system/cpu/cpu{}/cpufreq/scaling_governor", id)) >> governor;
  return governor;
}

}  // namespace

Machine identify_machine(const Topology& topology) {
  const int id = topology.cpus().front().id;
  const auto fields = cpuinfo_of(id);
  const auto field = [&](const char* key) { return fields.contains(key) ? fields.at(key) : "unknown"; };
  const std::string cpu_id = fields.contains("CPU part")
                                 ? fmt::format("arm-{}-{}-{}-{}", field("CPU implementer"), field("CPU part"),
                                               field("CPU variant"), field("CPU revision"))
                                 : fmt::format("{}-{}-{}-{}", field("vendor_id"), field("cpu family"),
                                               field("model"), field("stepping"));
  utsname system{};
  uname(&system);
  return {.cpu_model = fields.contains("model name") ? field("model name") : cpu_id,
          .cpu_id = cpu_id,
          .microcode = field("microcode"),
          .architecture = system.machine,
          .kernel = fmt::format("{} {}", system.sysname, system.release),
          .governor = governor_of(id),
          .hypervisor = field("flags").find("hypervisor") != std::string::npos,
          .topology = topology.summary(),
          .cpus = topology.cpus()};
}

}  // namespace bhat
