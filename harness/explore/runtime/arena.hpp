#pragma once

#include <optional>

#include "explore/runtime/heap.hpp"
#include "explore/runtime/library_state.hpp"
#include "explore/runtime/subject_library.hpp"
#include "machine/mapping.hpp"

namespace bhat::exploration {

/// All the memory that the subject can change: its object, its globals, and each thread's stack, value
/// buffer, thread_local variables and heap. A thread takes new blocks only from its own heap, so that their
/// addresses do not depend on the schedule.
class Arena {
 public:
  /// How far apart the stacks of successive calls start. No call uses the top so many bytes.
  static constexpr std::size_t kFrameStep = 4096;

  /// A value buffer holds the value that a call is given, or is to fill.
  Arena(const Library& library, std::size_t object_size, std::size_t value_size);

  /// As it is before the object is made.
  void clear();

  [[nodiscard]] const Library& library() const { return library_; }
  [[nodiscard]] Range object() const { return object_; }
  [[nodiscard]] Range stack(int thread) const;
  /// The part of it for one call, or with -1 for the constructor. Successive calls start at different
  /// depths, so that a pointer into an earlier one's frames does not find the next one's.
  [[nodiscard]] Range stack_for(int thread, int call) const;
  [[nodiscard]] Range value_buffer(int thread) const;
  [[nodiscard]] std::byte* thread_locals(int thread) const;
  [[nodiscard]] LibraryState& library_state(int thread) const;
  [[nodiscard]] PerThread<Heap>& heaps() { return heaps_; }
  [[nodiscard]] const PerThread<Heap>& heaps() const { return heaps_; }

  /// The object, the globals, and the blocks that are allocated.
  [[nodiscard]] std::vector<Range> common_regions() const;
  /// The globals, the thread_local variables and the values of pthread keys.
  [[nodiscard]] std::vector<Range> lasting_regions() const;
  [[nodiscard]] bool is_global(const std::byte* byte) const {
    return globals_.start <= byte && byte < globals_.end();
  }
  /// In it, or in the unused pages on either side.
  [[nodiscard]] bool is_near_the_object(const std::byte* byte) const;
  /// Whether it is in some thread's stack or value buffer.
  [[nodiscard]] bool on_a_stack(Range range) const;
  /// Requires that it is in some thread's stack, value buffer, thread_local variables or heap.
  [[nodiscard]] int owner_of(const std::byte* byte) const;
  /// The block that holds it, or is the closest in its heap; null if it is in no heap.
  [[nodiscard]] const Heap::Block* block_near(const std::byte* byte) const;
  /// A number for its first byte, below `extent`, that is the same in every process; nothing if it is not
  /// here.
  [[nodiscard]] std::optional<std::size_t> place_of(Range range) const {
    const Range own{pages_.bytes().data(), static_cast<std::size_t>(object_.end() - pages_.bytes().data())};
    if (own.covers(range)) return range.start - own.start;
    if (globals_.covers(range)) return own.size + (range.start - globals_.start);
    return std::nullopt;
  }
  [[nodiscard]] std::size_t extent() const;
  /// A value that means the same in every process: a word that points here has a place for its address.
  struct Portable {
    std::array<std::uint64_t, 2> words{};
    unsigned pointers = 0;  ///< A bit for each such word.
    auto operator<=>(const Portable&) const = default;
  };
  [[nodiscard]] Portable portable(Bits value) const;
  [[nodiscard]] Bits value_of(Portable portable) const;
  /// `A2` is the second block that thread 0 allocated.
  [[nodiscard]] std::string label_of(const Heap::Block& block) const;
  /// For what is not in the object, such as `blockA2+8`.
  [[nodiscard]] std::string describe(const std::byte* address) const;

  /// The freed blocks that an allocation could be given.
  [[nodiscard]] std::vector<Heap::Block*> reusable(std::size_t size, std::size_t alignment);
  /// Whether a real allocator could cut it from a freed block that is not of its size.
  [[nodiscard]] bool could_reuse_another_size(std::size_t size) const;
  /// Requires that a block starts there.
  void release(const std::byte* start);
  [[nodiscard]] bool was_released(Range range) const;

  void keep(Snapshot& snapshot, int threads);

  /// On some path, the subject has used a thread's identity or its own variables. A restore leaves it.
  mutable bool thread_was_asked = false;

 private:
  [[nodiscard]] std::byte* area(int thread) const;

  const Library& library_;
  Range globals_;
  std::size_t locals_size_;
  std::size_t value_size_;
  machine::Mapping pages_;
  Range object_;
  PerThread<Heap> heaps_;
};

}  // namespace bhat::exploration
