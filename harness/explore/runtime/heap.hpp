#pragma once

#include <span>
#include <string>

#include "explore/runtime/basics.hpp"
#include "explore/runtime/snapshot.hpp"

namespace bhat::exploration {

/// The blocks that one thread has allocated. Each lies apart from the next, so that an overrun is seen.
class Heap {
 public:
  struct Block {
    Range range;
    const void* pc = nullptr;  ///< Where it was allocated.
    std::uint64_t freed = 0;
  };

  Heap() = default;
  explicit Heap(Range room) : room_(room) {}

  /// At an address that has not been used. Throws Unmodelled if there is no room.
  Block& allocate(std::size_t size, std::size_t alignment, const void* pc);
  /// Gives a freed block out again.
  static void reuse(Block& block, const void* pc);

  [[nodiscard]] Range room() const { return room_; }
  /// By address.
  [[nodiscard]] std::span<Block> blocks() { return blocks_; }
  [[nodiscard]] std::span<const Block> blocks() const { return blocks_; }
  /// The block that holds the byte, or else the closest; null if there is none.
  [[nodiscard]] const Block* nearest(const std::byte* byte) const;
  /// Where it was first allocated, even if it has been freed. A restore may leave that wrong.
  [[nodiscard]] const void* origin_of(const Block& block) const { return origins_[&block - blocks_.data()]; }

  void clear() { blocks_.clear(); }
  void keep(Snapshot& snapshot);

 private:
  Range room_;
  std::vector<Block> blocks_;
  std::vector<const void*> origins_;
};

}  // namespace bhat::exploration
