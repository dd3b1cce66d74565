#include "machine/mapping.hpp"

#include <bhat/error.hpp>
#include <bhat/files.hpp>

#include <sys/mman.h>
#include <unistd.h>

namespace bhat::machine {

Mapping::Mapping(std::size_t size, InAChild in_a_child) {
  void* start = mmap(
      nullptr, size, PROT_READ | PROT_WRITE,
      (in_a_child == InAChild::shared ? MAP_SHARED : MAP_PRIVATE) | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (start == MAP_FAILED) throw Error("cannot map {} bytes: {}; see ulimit -v", size, system_error_text());
  bytes_ = {static_cast<std::byte*>(start), size};
}

Mapping::~Mapping() { munmap(bytes_.data(), bytes_.size()); }

// On a private mapping this would zero the pages. On a shared one it only forgets where they are.
void Mapping::drop_pages() const { madvise(bytes_.data(), bytes_.size(), MADV_DONTNEED); }

void Mapping::keep_from_later_children() const { madvise(bytes_.data(), bytes_.size(), MADV_DONTFORK); }

// Ten times quicker than touching each page. Before Linux 5.14 it fails, and the faults come with first use.
void touch_pages(std::span<std::byte> pages) { madvise(pages.data(), pages.size(), MADV_POPULATE_WRITE); }

bool is_mapped(std::uintptr_t address) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): it may point at nothing.
  return msync(reinterpret_cast<void*>(address - address % sysconf(_SC_PAGESIZE)), 1, MS_ASYNC) == 0;
}

void free_pages(std::span<std::byte> pages) { madvise(pages.data(), pages.size(), MADV_REMOVE); }

}  // namespace bhat::machine
