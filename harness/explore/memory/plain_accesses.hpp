#pragma once

#include <span>

#include "explore/memory/memory_model.hpp"

namespace bhat::exploration {

/// The subject makes its plain accesses itself, once they are answered. For a model in which they are not
/// simply of memory as it is, this puts what a read is to see into the arena while its thread runs, and takes
/// what a write stores out again.
class PlainAccesses {
 public:
  /// Until `after_running`.
  void lend(Range range, const void* bytes);
  void before_running(int thread);

  struct Written {
    Range range;
    const void* pc;
    bool on_a_stack;
    std::span<const std::byte> bytes;
  };
  /// The write that the thread has now made, if any. The arena is as it was before.
  std::optional<Written> after_running(int thread, const Request& next);

  void announce_write(const Access& access);

  /// What is left of the read that the thread has asked for.
  [[nodiscard]] Range unread(const Access& access) const;
  /// Gives that read its next bytes. True if they are its last.
  bool read_more(const Access& access, const void* bytes, std::size_t size);

  /// Those of reads that are half done.
  void add_held_words(std::vector<std::uint64_t>& words) const;
  void keep(Snapshot& snapshot);

 private:
  struct OpenWrite {
    Range range;
    const void* pc = nullptr;
    std::uint32_t requests_to_go = 0;
    std::uint32_t on_a_stack = 0;
  };

  struct Thread {
    OpenWrite write;
    Range read;
    std::vector<std::byte> read_so_far;
  };

  void take_back();

  PerThread<Thread> threads_;
  std::vector<Range> lent_;
  std::vector<std::byte> displaced_;
  std::vector<std::byte> written_;
};

}  // namespace bhat::exploration
