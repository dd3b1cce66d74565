// A long history is a few very large vectors. Under a hypervisor, a fault for each of their small pages can
// cost more than parsing what goes into them, so the command asks for huge pages, which many systems give
// only if asked.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <new>

void* operator new(std::size_t size) {
  auto* block = static_cast<char*>(std::malloc(size > 0 ? size : 1));
  if (block == nullptr) throw std::bad_alloc();
  if (size >= std::size_t{1} << 21) {
    const std::size_t into_page = reinterpret_cast<std::uintptr_t>(block) % sysconf(_SC_PAGESIZE);
    madvise(block - into_page, size + into_page, MADV_HUGEPAGE);
  }
  return block;
}

void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }
