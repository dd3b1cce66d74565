#include "explore/execution/memory_faults.hpp"

#include <bhat/text.hpp>

#include <fmt/format.h>

#include <algorithm>

#include "explore/runtime/system_calls.hpp"
#include "machine/mapping.hpp"

namespace bhat::exploration {
namespace {

// A member's offset may have been added to it.
bool is_uninitialised_pointer(const void* address) {
  return reinterpret_cast<std::uintptr_t>(address) >> 24 == kUninitialisedWord >> 24;
}

std::optional<MemoryFault> overrun(const Request& request, Range bounds, std::string_view name,
                                   Range named = {}) {
  const Range range = range_of(request);
  if (bounds.covers(range)) return std::nullopt;
  const bool before = range.start < bounds.start;
  return MemoryFault{
      fmt::format("{} {} of {}, by {}", abi::only_reads(request.act) ? "reads" : "writes",
                  before ? "before the start" : "past the end", name,
                  show_count(before ? bounds.start - range.start : range.end() - bounds.end(), "byte")),
      named};
}

std::optional<MemoryFault> fault_in_heap(const Heap::Block& block, const Request& request) {
  const Range range = range_of(request);
  if (block.freed != 0 && block.range.overlaps(range))
    return MemoryFault{"uses {} after it was freed", {std::max(range.start, block.range.start), 1}};
  return overrun(request, block.range, "{}", block.range);
}

std::optional<MemoryFault> fault_on_stack(SubjectRuntime& runtime, int owner, const Request& request) {
  const Range range = range_of(request);
  const Range value_buffer = runtime.arena().value_buffer(owner);
  const Fiber& fiber = runtime.fiber(owner);
  if (range.start < value_buffer.start - Arena::kFrameStep) {
    if (fiber.is_in_a_live_frame(range.start)) return std::nullopt;
    return MemoryFault{"uses {} after the function that it belongs to has returned", range};
  }
  if (value_buffer.size == 0)
    return MemoryFault{"uses memory past the end of {}", {value_buffer.start - 1, 1}};
  if (!fiber.started()) return MemoryFault{"uses {} after that call has returned", value_buffer};
  return overrun(request, value_buffer, "{}", value_buffer);
}

std::optional<MemoryFault> fault_in_free(const Arena& arena, const Request& request) {
  const Range first{range_of(request).start, 1};
  if (is_uninitialised_pointer(first.start)) return MemoryFault{"frees a pointer from uninitialised memory"};
  const Heap::Block* block = arena.block_near(first.start);
  if (block != nullptr && block->range.start == first.start)
    return block->freed != 0 ? std::optional(MemoryFault{"frees {} a second time", first}) : std::nullopt;
  if (arena.place_of(first)) return MemoryFault{"frees {}, which is not an allocated block", first};
  throw Unmodelled{"frees memory that was allocated before the object was made", request.pc};
}

}  // namespace

std::optional<MemoryFault> find_memory_fault(SubjectRuntime& runtime, const Request& request) {
  const Arena& arena = runtime.arena();
  const Range range = range_of(request);
  if (request.act == Act::release) return fault_in_free(arena, request);
  const bool uses_memory = abi::is_plain(request.act) || abi::is_atomic(request.act) ||
                           (is_a_system_call(request.act) && request.size > 0 && request.result == 0);
  if (!uses_memory) return std::nullopt;
  if (arena.is_near_the_object(range.start)) return overrun(request, arena.object(), "the object");
  if (arena.on_a_stack({range.start, 1}))
    return fault_on_stack(runtime, arena.owner_of(range.start), request);
  if (const Heap::Block* block = arena.block_near(range.start)) return fault_in_heap(*block, request);
  if (arena.place_of(range)) return std::nullopt;
  if (is_uninitialised_pointer(range.start))
    return MemoryFault{"follows a pointer from uninitialised memory"};
  if (request.act == Act::read)
    return std::nullopt;  // It may be a constant. If it is not mapped, the read will tell.
  if (machine::is_mapped(reinterpret_cast<std::uintptr_t>(request.address)))
    throw Unmodelled{"changes memory that was allocated before the object was made", request.pc};
  return MemoryFault{fmt::format("uses the bad address {}", request.address)};
}

const Heap::Block* find_leak(const Arena& arena) {
  std::vector<const Heap::Block*> unreached;
  for (const Heap& heap : arena.heaps()) {
    for (const Heap::Block& block : heap.blocks()) {
      if (block.freed == 0) unreached.push_back(&block);
    }
  }
  if (unreached.empty()) return nullptr;
  for (std::vector<Range> to_scan = arena.lasting_regions(); !to_scan.empty() && !unreached.empty();) {
    const Range region = to_scan.back();
    to_scan.pop_back();
    for (std::size_t at = 0; at + 8 <= region.size; at += 8) {
      std::uintptr_t word = 0;
      std::memcpy(&word, region.start + at, 8);
      // NOLINTNEXTLINE(performance-no-int-to-ptr): it may be a pointer.
      const Heap::Block* block = arena.block_near(reinterpret_cast<std::byte*>(word & kAddressBits));
      if (block != nullptr && std::erase(unreached, block) > 0) to_scan.push_back(block->range);
    }
  }
  return unreached.empty() ? nullptr : unreached.front();
}

}  // namespace bhat::exploration
