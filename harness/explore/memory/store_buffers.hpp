#pragma once

#include <bhat/explore.hpp>

#include "explore/memory/plain_accesses.hpp"

namespace bhat::exploration {

/// sc, tso and pso. A store goes into its thread's buffer, where that thread sees it, and a later move takes
/// it to memory. Under tso stores leave in order. Under pso only those to one place, or across a release, do.
/// Under sc the thread takes no further step until they have left.
///
/// Atomics map as compilers map them: a seq_cst store or fence waits for the buffer, and so does an update.
class StoreBuffers final : public MemoryModel {
 public:
  explicit StoreBuffers(Memory memory) : memory_(memory) {}

  void before_running(int thread) override;
  void after_running(Caller caller, const Request& next) override;
  bool absorb(const Access& access) override;
  int ways(const Access& access) override;
  bool step(const Access& access, int way) override;
  int flushes(int thread) override;
  int flush(int thread, int way) override;
  [[nodiscard]] Request leaving(int thread, int way) const override;
  [[nodiscard]] bool overtakes_unseen(int thread, int way, const PerThread<Range>& next) const override;
  void add_held_words(std::vector<std::uint64_t>& words) const override;
  [[nodiscard]] bool waits(int thread) const override;
  [[nodiscard]] Range storing(int thread) const override;
  void separate_calls(int thread) override { fence(thread, Order::seq_cst); }
  [[nodiscard]] int first_unsettled(int thread) const override;
  void keep(Snapshot& snapshot) override;

 private:
  struct Store {
    Range range;  // Up to 8 bytes.
    std::uint64_t value = 0;
    std::int32_t event = 0;  // 0 unless there is a trace.
    std::int32_t call = 0;
    std::uint16_t glued = 0;    // It leaves with the one before.
    std::uint16_t fenced = 0;   // Those after it leave after it, and after all before it.
    std::uint16_t awaited = 0;  // The thread takes no step until it has left.
    std::uint16_t plain = 0;
  };

  /// With those that are glued to it.
  static Range whole_of(const std::vector<Store>& buffer, std::size_t at);
  void issue(Caller caller, const Request& request, const void* bytes);
  void fence(int thread, Order order);
  [[nodiscard]] bool can_leave(const std::vector<Store>& buffer, std::size_t at) const;
  [[nodiscard]] std::size_t place_of_way(int thread, int way) const;
  int look(int thread, Range range, std::byte* out) const;
  bool read_a_part(const Access& access);

  Memory memory_;
  PerThread<std::vector<Store>> buffers_;
  PlainAccesses plain_;
  std::vector<std::byte> seen_;
};

}  // namespace bhat::exploration
