#pragma once

#include "explore/memory/stores.hpp"
#include "explore/runtime/snapshot.hpp"

namespace bhat::exploration {

/// RC11's partial order of seq_cst operations (psc), which must have no cycle. It need not agree with the
/// order in which they are run.
///
/// One thread's seq_cst operations are in program order, so all that precedes an operation is a Clock of
/// their numbers. A new access can precede an old operation in one way only: by reading, or going, before a
/// store that has been made. So only the operations that some store's `first_after` or `first_after_loads`
/// names can close a cycle. Those alone keep a number, which makes states equal that differ in the rest.
class SeqCstOrder {
 public:
  /// `stores` are the model's, whose ties this keeps.
  explicit SeqCstOrder(std::vector<Store>& stores) : stores_(stores) {}

  /// A thread's next event.
  struct Event {
    int thread;
    const std::byte* address;  ///< Null for a fence.
    const Clock& now;          ///< What happens before it.
  };

  /// The oldest of a variable's stores that an access can read, or go after, and close no cycle.
  [[nodiscard]] std::size_t oldest_allowed(const Event& event, bool seq_cst,
                                           std::span<const Store> stores) const;

  /// It has read `stores[at]`, or if it `writes`, made that.
  void add_access(const Event& event, bool seq_cst, std::span<Store> stores, std::size_t at, bool writes);
  /// A fence that is not seq_cst, or a plain access.
  void add_other(const Event& event);
  /// One that is `in_real_time` also follows all such that were run before it.
  void add_fence(const Event& event, bool in_real_time);

  /// `running` has 0 for a thread that has ended. A store that no access can come before must name no
  /// operations as its `first_after` or `first_after_loads`.
  void tidy(const Clock& running);
  /// Those that happens-before is asked about, and not the numbers of its own clocks.
  template <class Visit>
  void for_each_tick(Visit visit) {
    for (Operation& one : operations_) {
      for (Tick* tick : {&one.tick, &one.left}) visit(static_cast<int>(one.thread), *tick);
    }
  }
  void clear();
  void keep(Snapshot& snapshot);

 private:
  // One that other threads may yet come to follow, through happens-before.
  struct Operation {
    const std::byte* address;
    Clock up_to;  // Itself, and all that precedes it.
    std::uint32_t thread;
    Tick tick;
    Tick left;  // The tick of its thread's next event at another address; 0 until then.
  };

  struct Thread {
    Clock up_to{};   // What precedes its next seq_cst operation,
    Clock unless{};  // and this too, unless that is at `last_address`.
    const std::byte* last_address = nullptr;
    Clock fences{};  // Up to the fences that happen before it.
  };

  [[nodiscard]] Clock preceding(const Event& event) const;
  void add_operation(const Event& event, Clock& up_to);
  void put_before(const Clock& earlier, const Clock& firsts);
  void renumber();
  void merge_operations();
  template <class Visit>
  void for_each_clock(Visit visit);

  std::vector<Store>& stores_;
  PerThread<Thread> threads_;
  std::vector<Operation> operations_;
  Clock counts_{};
  Clock real_time_{};
  std::vector<Tick> ranks_;
};

}  // namespace bhat::exploration
