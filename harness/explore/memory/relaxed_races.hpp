#pragma once

#include "explore/memory/cxx_memory.hpp"
#include "explore/memory/plain_accesses.hpp"

namespace bhat::exploration {

/// The C++ model, where plain accesses to bytes that have been seen to race are relaxed atomics, one for each
/// aligned word. The words of a write are known only once the thread has made it, and are then its flushes.
class RelaxedRaces final : public CxxMemory {
 public:
  using CxxMemory::CxxMemory;

  void before_running(int thread) override { plain_.before_running(thread); }
  void after_running(Caller caller, const Request& next) override;
  bool absorb(const Access& access) override;
  int ways(const Access& access) override;
  bool step(const Access& access, int way) override;
  bool is_late(const Access& access, int way) override;
  [[nodiscard]] Request next_step(int thread, const Request& request) const override {
    return waits(thread) ? next_store(thread) : request;
  }
  int flushes(int thread) override;
  int flush(int thread, int way) override;
  void add_held_words(std::vector<std::uint64_t>& words) const override;
  [[nodiscard]] Request leaving(int thread, int /*way*/) const override { return next_store(thread); }
  [[nodiscard]] bool waits(int thread) const override { return !words_[thread].empty(); }
  void keep_unfinished_accesses(Snapshot& snapshot) override;

 private:
  struct Word {
    Range range;
    const void* pc;
    std::uint64_t value;
    std::int64_t call;
  };

  [[nodiscard]] bool is_relaxed(const Access& access) const;
  [[nodiscard]] Request next_load(const Access& access) const;
  [[nodiscard]] Request next_store(int thread) const;

  PlainAccesses plain_;
  PerThread<std::vector<Word>> words_;
};

}  // namespace bhat::exploration
