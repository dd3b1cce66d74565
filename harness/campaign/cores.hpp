#pragma once

#include <bhat/placement.hpp>

#include <optional>

namespace bhat::campaign {

/// Hands out whole cores, so that no two cells share one.
class Cores {
 public:
  explicit Cores(std::span<const Cpu> cpus) : all_(cpus), free_(cpus.begin(), cpus.end()) {}

  /// Placements of the same names as `wanted`, on free cores; nothing if there is no room for them all.
  /// Readers get CPUs of their own while any are left, and the first claim always succeeds.
  std::optional<std::vector<Placement>> claim(std::span<const Placement> wanted, int readers);

 private:
  std::span<const Cpu> all_;
  std::vector<Cpu> free_;
};

}  // namespace bhat::campaign
