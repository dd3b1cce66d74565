#include "explore/runtime/arena.hpp"

#include <fmt/format.h>
#include <sys/mman.h>

#include <algorithm>

#include "explore/runtime/fiber.hpp"

namespace bhat::exploration {
namespace {

// A thread's area is a guard, its stack, its value buffer, its thread_local variables and its heap.
constexpr std::size_t kGuard = Fiber::kGuard;
constexpr std::size_t kStack = 1 << 20;
constexpr std::size_t kValueBuffer = 1 << 17;
constexpr std::size_t kLocals = 1 << 20;
constexpr std::size_t kForLibraries = 2 * LibraryState::kScratch;  // The last of those.
constexpr std::size_t kHeap = 1 << 24;
constexpr std::size_t kArea = kGuard + kStack + kValueBuffer + kLocals + kHeap;
// The object comes after the last area, with this much unused on either side.
constexpr std::size_t kMargin = 1 << 16;

}  // namespace

Arena::Arena(const Library& library, std::size_t object_size, std::size_t value_size)
    : library_(library),
      globals_(library.globals()),
      locals_size_(library.thread_locals().size()),
      value_size_(value_size),
      pages_(kThreads * kArea + object_size + kMargin, machine::Mapping::InAChild::copied),
      object_{area(kThreads), object_size} {
  if (locals_size_ > kLocals - kForLibraries)
    throw Unmodelled{"has more than 960 KiB of thread_local variables"};
  for (int thread = 0; thread < kThreads; ++thread) {
    mprotect(area(thread), kGuard, PROT_NONE);
    heaps_[thread] = Heap({thread_locals(thread) + kLocals, kHeap - kMargin});
  }
}

void Arena::clear() {
  std::ranges::copy(library_.first_globals(), globals_.start);
  std::fill(object_.start, object_.end(), std::byte{0});
  for (int thread = 0; thread < kThreads; ++thread) {
    std::ranges::copy(library_.thread_locals(), thread_locals(thread));
    library_state(thread) = {};
    heaps_[thread].clear();
  }
}

std::byte* Arena::area(int thread) const { return pages_.bytes().data() + thread * kArea; }
Range Arena::stack(int thread) const { return {area(thread) + kGuard, kStack}; }
Range Arena::value_buffer(int thread) const { return {stack(thread).end(), value_size_}; }
std::byte* Arena::thread_locals(int thread) const { return stack(thread).end() + kValueBuffer; }

LibraryState& Arena::library_state(int thread) const {
  return *reinterpret_cast<LibraryState*>(thread_locals(thread) + kLocals - kForLibraries);
}

Range Arena::stack_for(int thread, int call) const {
  constexpr int kDepths = 8;
  return {stack(thread).start, kStack - kFrameStep * (call < 0 ? 1 : 2 + call % kDepths)};
}

std::vector<Range> Arena::common_regions() const {
  std::vector<Range> regions{object_, globals_};
  for (const Heap& heap : heaps_) {
    for (const Heap::Block& block : heap.blocks()) {
      if (block.freed == 0) regions.push_back(block.range);
    }
  }
  return regions;
}

std::vector<Range> Arena::lasting_regions() const {
  std::vector<Range> regions{globals_};
  for (int thread = 0; thread < kThreads; ++thread) {
    regions.push_back({thread_locals(thread), locals_size_});
    regions.push_back({reinterpret_cast<std::byte*>(&library_state(thread)), sizeof(LibraryState)});
  }
  return regions;
}

bool Arena::is_near_the_object(const std::byte* byte) const {
  return object_.start - kMargin <= byte && byte < object_.end() + kMargin;
}

bool Arena::on_a_stack(Range range) const {
  return Range{area(0), kThreads * kArea}.covers(range) &&
         (range.start - area(0)) % kArea < kGuard + kStack + kValueBuffer;
}

int Arena::owner_of(const std::byte* byte) const { return static_cast<int>((byte - area(0)) / kArea); }

const Heap::Block* Arena::block_near(const std::byte* byte) const {
  if (byte < area(0) || byte >= area(kThreads)) return nullptr;
  const Heap& heap = heaps_[owner_of(byte)];
  return byte >= heap.room().start ? heap.nearest(byte) : nullptr;
}

std::size_t Arena::extent() const { return object_.end() - area(0) + globals_.size; }

Arena::Portable Arena::portable(Bits value) const {
  Portable portable{{static_cast<std::uint64_t>(value), static_cast<std::uint64_t>(value >> 64)}};
  for (unsigned at = 0; at < 2; ++at) {
    const std::uint64_t address = portable.words[at] & kAddressBits;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): it may be a pointer.
    if (const std::optional<std::size_t> place = place_of({reinterpret_cast<std::byte*>(address), 1})) {
      portable.words[at] += *place - address;
      portable.pointers |= 1U << at;
    }
  }
  return portable;
}

Bits Arena::value_of(Portable portable) const {
  const std::size_t own = object_.end() - area(0);
  for (unsigned at = 0; at < 2; ++at) {
    if ((portable.pointers >> at) % 2 == 0) continue;
    const bool global = (portable.words[at] & kAddressBits) >= own;
    portable.words[at] += global ? reinterpret_cast<std::uintptr_t>(globals_.start) - own
                                 : reinterpret_cast<std::uintptr_t>(area(0));
  }
  return Bits{portable.words[1]} << 64 | portable.words[0];
}

std::string Arena::label_of(const Heap::Block& block) const {
  const int thread = owner_of(block.range.start);
  return fmt::format("{}{}", static_cast<char>('A' + thread), &block - heaps_[thread].blocks().data() + 1);
}

std::string Arena::describe(const std::byte* address) const {
  if (is_global(address)) return fmt::format("global+{}", address - globals_.start);
  if (address < area(0) || address >= area(kThreads)) return "memory outside the subject";
  const int thread = owner_of(address);
  if (const Heap::Block* block = block_near(address)) {
    const std::string name = "block" + label_of(*block);
    return address == block->range.start ? name : fmt::format("{}{:+}", name, address - block->range.start);
  }
  if (address >= reinterpret_cast<std::byte*>(&library_state(thread)))
    return address < library_state(thread).scratch() ? "a variable of the library's" : "an exception";
  return fmt::format("{} of thread {}", address < stack(thread).end() ? "a local" : "a thread_local", thread);
}

std::vector<Heap::Block*> Arena::reusable(std::size_t size, std::size_t alignment) {
  std::vector<Heap::Block*> blocks;
  for (Heap& heap : heaps_) {
    for (Heap::Block& block : heap.blocks()) {
      if (block.freed != 0 && block.range.size == size &&
          reinterpret_cast<std::uintptr_t>(block.range.start) % std::max<std::size_t>(alignment, 1) == 0)
        blocks.push_back(&block);
    }
  }
  return blocks;
}

bool Arena::could_reuse_another_size(std::size_t size) const {
  return std::ranges::any_of(heaps_, [&](const Heap& heap) {
    return std::ranges::any_of(heap.blocks(), [&](const Heap::Block& block) {
      return block.freed != 0 && block.range.size != size &&
             block.range.size + 24 > size;  // Sizes are rounded up.
    });
  });
}

void Arena::release(const std::byte* start) {
  Heap& heap = heaps_[owner_of(start)];
  Heap::Block& block = heap.blocks()[heap.nearest(start) - heap.blocks().data()];
  block = {block.range, nullptr, 1};
}

bool Arena::was_released(Range range) const {
  const Heap::Block* block = block_near(range.start);
  return block != nullptr && block->freed != 0 && block->range.overlaps(range);
}

void Arena::keep(Snapshot& snapshot, int threads) {
  snapshot.keep_bytes(object_.start, object_.size);
  snapshot.keep_bytes(globals_.start, globals_.size);
  for (int thread = 0; thread < threads; ++thread) {
    snapshot.keep_bytes(value_buffer(thread).start, value_size_);
    snapshot.keep_bytes(thread_locals(thread), locals_size_);
    LibraryState& kept = library_state(thread);
    snapshot.keep(kept);
    snapshot.keep_bytes(kept.scratch(), kept.scratch_bytes);
    heaps_[thread].keep(snapshot);
  }
}

}  // namespace bhat::exploration
