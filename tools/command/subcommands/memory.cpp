#include "command/subcommands/memory.hpp"

#include <bhat/internal/limits.hpp>

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace bhat::cli {
namespace {

// Returns the limit that there was.
rlim_t limit_data(rlim_t bytes) {
  rlimit limit{};
  getrlimit(RLIMIT_DATA, &limit);
  const rlim_t before = limit.rlim_cur;
  limit.rlim_cur = std::min(bytes, limit.rlim_max);
  setrlimit(RLIMIT_DATA, &limit);
  return before;
}

}  // namespace

std::uint64_t memory_allowed(std::optional<std::uint64_t> bytes) {
  const std::uint64_t page = sysconf(_SC_PAGESIZE);
  const std::uint64_t machine = sysconf(_SC_PHYS_PAGES) * page;
  std::uint64_t mapped = 0;
  std::uint64_t resident = 0;
  std::uint64_t code = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident >> code;
  // A sanitizer has mapped more than the machine has, and would die of any limit.
  const bool can_limit = mapped * page < machine;
  const auto left = static_cast<std::uint64_t>(read_limits().memory);
  // The kernel's limit is on data alone, so the program's code comes off it.
  const std::uint64_t wanted =
      std::max(bytes ? std::min(*bytes, left / 10 * 9) : left / 4 * 3, code * page + 1) - code * page;
  return can_limit ? wanted : RLIM_INFINITY;
}

void allocate_for_long_vectors() {
#ifdef M_MMAP_THRESHOLD
  mallopt(M_MMAP_THRESHOLD, 1 << 19);
  mallopt(M_TRIM_THRESHOLD, 1 << 22);
#endif
}

MemoryLimit::MemoryLimit(std::uint64_t bytes) : before_(limit_data(RLIM_INFINITY)) {
  limit_data(std::min(before_, bytes));
}

MemoryLimit::~MemoryLimit() { limit_data(before_); }

}  // namespace bhat::cli
