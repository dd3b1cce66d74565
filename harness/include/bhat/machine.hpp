// What identifies the machine that a result came from.
#pragma once

#include <bhat/topology.hpp>

#include <string>

namespace bhat {

/// Whatever the system does not tell is `unknown`.
struct Machine {
  std::string cpu_model;
  std::string cpu_id;  ///< Vendor, family, model and stepping; on AArch64, implementer, part and revision.
  std::string microcode;
  std::string architecture;
  std::string kernel;
  std::string governor;
  bool hypervisor = false;
  std::string topology;
  std::vector<Cpu> cpus;
};

Machine identify_machine(const Topology& topology);

}  // namespace bhat
