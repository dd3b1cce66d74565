#include <sys/mman.h>
#include <unistd.h>

#include "explore/stand_ins/call.hpp"
#include "explore/stand_ins/running_thread.hpp"
#include "explore/stand_ins/table.hpp"

namespace bhat::exploration {
namespace {

void* allocate(std::size_t size) { return BHAT_THIS_CALL.allocate(size); }
void* allocate_aligned(std::size_t size, std::size_t alignment) {
  return BHAT_THIS_CALL.allocate(size, alignment);
}
void* aligned_allocate(std::size_t alignment, std::size_t size) {
  return BHAT_THIS_CALL.allocate(size, alignment);
}
void release(void* block) {
  if (!release_scratch(block)) BHAT_THIS_CALL.release(block);
}

void* allocate_zeroed(std::size_t count, std::size_t size) {
  const LibraryCall call = BHAT_THIS_CALL;
  void* block = call.allocate(count * size);
  call.fill(block, 0, count * size);
  return block;
}

int allocate_into(void** out, std::size_t alignment, std::size_t size) {
  const LibraryCall call = BHAT_THIS_CALL;
  call.set(*out, call.allocate(size, alignment));
  return 0;
}

// 0 unless a block starts there.
[[gnu::noinline]] std::size_t size_of_block(const void* start) {
  const Heap::Block* block = running_thread.arena->block_near(static_cast<const std::byte*>(start));
  return block != nullptr && block->range.start == start ? block->range.size : 0;
}

// It always moves the block, which is the harder case.
void* reallocate(void* old, std::size_t size) {
  const LibraryCall call = BHAT_THIS_CALL;
  void* block = call.allocate(size);
  call.copy(block, old, std::min(size, size_of_block(old)));
  call.release(old);
  return block;
}

std::size_t in_whole_pages(std::size_t size) {
  const auto page = static_cast<std::size_t>(getpagesize());
  return (size + page - 1) / page * page;
}

void* map_memory(void* /*hint*/, std::size_t size, int protection, int flags) {
  const LibraryCall call = BHAT_THIS_CALL;
  if ((flags & MAP_ANONYMOUS) == 0 || (flags & MAP_FIXED) != 0 || (protection & PROT_WRITE) == 0)
    call.refuse("mmap, for other than new, anonymous and writable memory");
  void* block = call.allocate(in_whole_pages(size), in_whole_pages(1));
  call.fill(block, 0, in_whole_pages(size));
  return block;
}

int unmap_memory(void* start, std::size_t size) {
  const LibraryCall call = BHAT_THIS_CALL;
  if (size_of_block(start) != in_whole_pages(size)) call.refuse("munmap, for other than one whole mapping");
  call.release(start);
  return 0;
}

int advise(void* /*start*/, std::size_t /*size*/, int advice) {
  if (advice == MADV_DONTNEED || advice == MADV_FREE || advice == MADV_REMOVE)
    BHAT_THIS_CALL.refuse("madvise, to discard memory");
  return 0;
}

}  // namespace

void add_allocation(StandIns& table) {
  table.add(allocate, {"malloc", "operator new", "operator new[]"});
  table.add(allocate_aligned, {"operator new(unsigned long, std::align_val_t)",
                               "operator new[](unsigned long, std::align_val_t)",
                               "operator new(unsigned long, std::align_val_t, std::nothrow_t const&)",
                               "operator new[](unsigned long, std::align_val_t, std::nothrow_t const&)"});
  table.add(aligned_allocate, {"aligned_alloc", "memalign"});
  table.add(allocate_zeroed, {"calloc"});
  table.add(allocate_into, {"posix_memalign"});
  table.add(reallocate, {"realloc"});
  table.add(size_of_block, {"malloc_usable_size"});
  table.add(release, {"free", "operator delete", "operator delete[]"});
  table.add(map_memory, {"mmap", "mmap64"});
  table.add(unmap_memory, {"munmap"});
  table.add(advise, {"madvise"});
  table.ignore({"mlock", "munlock", "mlockall", "munlockall"});
}

}  // namespace bhat::exploration
