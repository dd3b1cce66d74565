#pragma once

#include "explore/memory/late_loads.hpp"
#include "explore/memory/race_detector.hpp"
#include "explore/memory/seq_cst_order.hpp"
#include "explore/memory/tick_ranks.hpp"
#include "explore/runtime/needed_records.hpp"

namespace bhat::exploration {

/// RC11 with C++20's release sequences, and the load buffering that a processor does: see LateLoads.
///
/// Each atomic keeps its stores in modification order. A thread may read any from the latest that it knows of
/// by happens-before, and may put a store anywhere after that, as far as the SeqCstOrder allows. Plain
/// accesses are not steps: either they are ordered, or they are a race.
class CxxMemory : public MemoryModel {
 public:
  /// With no `needed`, it remembers every access.
  CxxMemory(int threads, Sharing& sharing, NeededRecords* needed, const std::set<LateValue>& late_values);

  void after_running(Caller caller, const Request& next) override;
  [[nodiscard]] bool awaits_written_value(int thread) const override {
    return traced_writes_[thread].requests_to_go > 0;
  }
  bool absorb(const Access& access) override;
  int ways(const Access& access) override;
  bool step(const Access& access, int way) override;
  LateLoads* late_loads() override { return &late_; }
  bool is_late(const Access& access, int way) override;
  [[nodiscard]] bool keeps_old_stores_readable() const override { return true; }
  void add_held_words(std::vector<std::uint64_t>& words) const override;
  void separate_calls(int thread) override;
  [[nodiscard]] bool separation_is_a_step() const override { return true; }
  void end_call(Caller caller) override;
  void end_lifetime(int thread, Range range) override;
  void allocate(int thread, Range block) override;
  void reuse(int thread, Range block) override;
  void wake(int waker, int sleeper) override;
  void tidy() override;
  void end_thread(int thread) override;
  void join(int thread) override;
  [[nodiscard]] int first_unsettled(int thread) const override;
  [[nodiscard]] bool remembers() const override { return true; }
  void keep_unfinished_accesses(Snapshot& snapshot) override { late_.keep(snapshot); }
  void keep(Snapshot& snapshot) override;

 protected:
  [[nodiscard]] const Sharing& sharing() const { return sharing_; }

 private:
  // A thread's own count starts at 1, and rises after each release. One that has ended has 0.
  struct Thread {
    Clock now{};
    Clock at_release_fence{};
    Clock for_acquire_fence{};
    Tick last_atomic = 0;
  };

  struct Ended {
    std::int32_t call;
    std::uint16_t thread;
    Tick tick;
  };

  // An event whose value is known only once the subject has made it.
  struct TracedWrite {
    int event = 0;
    int requests_to_go = 0;
  };

  struct Way {
    std::size_t store;  // What it reads, or goes after.
    bool writes;
    bool supplies = false;     // It makes the awaited store that is next.
    std::optional<Bits> late;  // It reads a new awaited store, of this value.
  };

  std::span<Store> stores_of(const Request& request);
  [[nodiscard]] SeqCstOrder::Event event_of(const Access& access) const;
  void find_ways(const Access& access);
  void add_late_ways(const Access& access, std::span<const Store> stores, std::size_t oldest);
  [[nodiscard]] bool must_follow_late_loads(const Access& access) const;
  void note_passing(const Access& access, Order order, bool writes);
  std::size_t insert(std::span<Store> stores, std::size_t after, const Store& store);
  void supply(std::span<Store> stores, std::size_t at, const Store& made, const void* pc);
  void read_store(const Access& access, Store& store, Order order);
  void add_store(const Access& access, const Way& way, Store store);
  void fence(const Access& access);
  void tick(int thread);
  void forget_stores(Range range);
  [[nodiscard]] bool sets_up_a_block(const Access& access) const;
  void note_write(const Access& access);
  void check_for_race(const Access& access, bool writes);
  void access_plainly(const Access& access);
  [[nodiscard]] Clock known_to_all() const;
  void tidy_stores(const Clock& known);
  template <class Visit>
  void for_each_tick(Visit visit);

  Sharing& sharing_;
  NeededRecords* needed_;
  PerThread<Thread> threads_;
  // The new blocks of each, if it has since written nothing else that another thread could read.
  PerThread<Range> unpublished_;
  std::vector<Store> stores_;  // By address, then in modification order.
  SeqCstOrder seq_cst_{stores_};
  RaceDetector races_;
  PassedLoads passed_;
  LateLoads late_;
  std::vector<Ended> ended_;
  std::vector<Way> ways_;
  TickRanks ranks_;
  PerThread<TracedWrite> traced_writes_;
};

}  // namespace bhat::exploration
