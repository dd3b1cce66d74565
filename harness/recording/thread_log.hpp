// What one thread records in one round. It lives in shared memory, so that it outlasts a crash.
#pragma once

#include <bhat/history.hpp>
#include <bhat/subject.hpp>
#include <bhat/tally.hpp>

#include <algorithm>
#include <array>

#include "machine/instructions.hpp"
#include "recording/stack.hpp"

namespace bhat::recording {

struct Span {
  Stamp begin;
  Stamp end;
  std::uint32_t size;
};

/// Where a thread was stopped in mid-operation.
struct Stop {
  std::size_t burst;
  std::uint64_t operation;  ///< As `ThreadLog::position` gives it.
  Stack stack;
};

/// Aligned to the largest page size, so that each log can be bound to its own NUMA node.
struct alignas(65536) ThreadLog {
  static constexpr std::size_t kMaxBursts = std::size_t{1} << 16;
  static constexpr std::size_t kMaxReads = std::size_t{1} << 18;
  static constexpr std::size_t kMaxWrites = std::size_t{1}
                                            << 21;  // They take no room here, but do when checked.

  static constexpr std::size_t kGuard = 64;
  static constexpr std::byte kUntouched{0xC3};

  /// `side.payload`, which is in shared memory too.
  [[nodiscard]] std::span<std::byte> value(std::size_t size) const {
    return {static_cast<std::byte*>(side.payload), size};
  }
  /// The bytes just past a payload of that size, which no subject may change.
  [[nodiscard]] std::span<std::byte> guard(std::size_t size) const {
    return value(size + kGuard).subspan(size);
  }

  /// Starts a round. `side.latest` goes on from the round before.
  void rewind(std::size_t size) {
    std::ranges::fill(guard(size), kUntouched);
    side.steps.store(0, std::memory_order_relaxed);
    forget_operations();
    deeds = {};
    stop_count = filled = 0;
    miscounted = false;
  }

  void forget_operations() {
    before = side.latest;
    bursts.store(0, std::memory_order_relaxed);
    operations = side.moved = side.refused = 0;
    side.values = moves;
  }

  /// Runs one burst of `loop` and keeps its stamps. Requires room for it.
  template <class Loop>
  std::uint32_t record(const Loop& loop, std::uint32_t count) {
    if (moves == nullptr && operations < kMaxReads) side.values = &values[operations];
    const std::uint32_t done = loop(side, count);
    const std::size_t at = bursts.load(std::memory_order_relaxed);
    spans[at] = {side.begin, side.end, done};
    operations += done;
    bursts.store(at + 1, std::memory_order_release);  // Last, so that a killed thread leaves no half span.
    return done;
  }

  [[nodiscard]] bool in_operation() const { return side.steps.load(std::memory_order_relaxed) % 2 != 0; }
  /// The place among this round's operations of the one that it is in, or is to make next.
  [[nodiscard]] std::uint64_t position() const {
    return moves != nullptr ? side.values - moves : side.steps / 2;
  }
  /// What that operation wrote, or what it returned.
  [[nodiscard]] std::int64_t value_at(std::uint64_t position, bool writes) const {
    if (moves != nullptr) return position < room_for_moves ? moves[position] : abi::kNone;
    return writes ? abi::number_of_write(before + 1 + static_cast<Value>(position), side.writer, side.writers)
                  : values.at(position);
  }

  abi::Side side;
  alignas(machine::kApart) std::atomic<std::size_t> bursts;
  std::uint64_t operations;
  std::int64_t before;  ///< The number last written or read before this round.
  Deeds deeds;
  std::int64_t* moves;  ///< For a queue, in place of `values`: what its bursts log. Or else null.
  std::size_t room_for_moves;
  std::uint64_t filled;  ///< How many values it pushed before any was popped.
  bool miscounted;       ///< A call returned a count above the one that it was given.
  bool warm;             ///< A benchmark has taken the page faults of the part that it uses.
  int node;              ///< One more than the NUMA node that it is on; 0 before its first use.
  std::size_t stop_count;
  // From here on, nothing is needed once a round has been judged.
  alignas(65536) std::array<Span, kMaxBursts> spans;
  std::array<std::int64_t, kMaxReads> values;  ///< A writer's are implied: they count up from `before`.
  std::array<Stop, 2048> stops;                ///< The last so many.
};

}  // namespace bhat::recording
