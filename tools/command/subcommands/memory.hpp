#pragma once

#include <cstdint>
#include <optional>

namespace bhat::cli {

/// With no limit given, three quarters of what the machine or the cgroup has, and never all of that: a
/// verdict is better than being killed.
std::uint64_t memory_allowed(std::optional<std::uint64_t> bytes);

/// Has malloc give back what a growing vector leaves behind, and keep the little that a short file needs.
void allocate_for_long_vectors();

/// While it lives, an allocation that would take the process past the limit throws std::bad_alloc.
class MemoryLimit {
 public:
  explicit MemoryLimit(std::uint64_t bytes);
  MemoryLimit(const MemoryLimit&) = delete;
  MemoryLimit& operator=(const MemoryLimit&) = delete;
  ~MemoryLimit();

 private:
  std::uint64_t before_;
};

}  // namespace bhat::cli
