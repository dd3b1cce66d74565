#include "explore/runtime/heap.hpp"

#include <algorithm>
#include <memory>

namespace bhat::exploration {

Heap::Block& Heap::allocate(std::size_t size, std::size_t alignment, const void* pc) {
  size = std::max<std::size_t>(size, 1);
  const Range last = blocks_.empty() ? Range{room_.start, 0} : blocks_.back().range;
  // An index that is one out misses by the size of an element, which may be that of the block.
  const std::size_t gap = 2 * std::clamp<std::size_t>(std::max(size, last.size), 64, 4096);
  std::size_t room = room_.end() - last.end();
  void* start = last.end() + std::min(gap, room);
  room -= std::min(2 * gap, room);
  if (std::align(std::max<std::size_t>(alignment, 16), size, start, room) == nullptr)
    throw Unmodelled{"allocates more than 16 MiB on one thread", pc};
  origins_.resize(std::max(origins_.size(), blocks_.size() + 1));
  origins_[blocks_.size()] = pc;
  reuse(blocks_.emplace_back(Block{{static_cast<std::byte*>(start), size}}), pc);
  return blocks_.back();
}

void Heap::reuse(Block& block, const void* pc) {
  block = {block.range, pc};
  std::fill(block.range.start, block.range.end(), kUninitialised);
}

const Heap::Block* Heap::nearest(const std::byte* byte) const {
  const auto after =
      std::ranges::partition_point(blocks_, [&](const Block& block) { return block.range.start <= byte; });
  if (after == blocks_.begin()) return blocks_.empty() ? nullptr : &*after;
  const Block& before = *std::prev(after);
  return after != blocks_.end() && after->range.start - byte < byte - before.range.end() ? &*after : &before;
}

// What a freed block holds can never be read, and would only keep equal states apart.
void Heap::keep(Snapshot& snapshot) {
  snapshot.keep(blocks_);
  for (const Block& block : blocks_) {
    if (block.freed == 0) snapshot.keep_bytes(block.range.start, block.range.size);
  }
}

}  // namespace bhat::exploration
