#pragma once

#include <climits>
#include <memory>
#include <optional>

#include "explore/memory/passed_loads.hpp"
#include "explore/memory/trace.hpp"
#include "explore/runtime/approximations.hpp"
#include "explore/runtime/sharing.hpp"

namespace bhat::exploration {

/// An access, with what the explorer has found out about it.
struct Access {
  Caller caller;
  Request& request;
  Sharing::Use use = Sharing::Use::own;
  bool on_a_stack = false;
  /// A write that the subject makes only after its next request, which is for the read that it copies.
  bool after_a_read = false;
  bool polling = false;  ///< It is a further fruitless turn of a loop.
};

/// Two accesses to the same bytes, of which neither happens before the other.
struct Race {
  struct Side {
    int thread;
    Act act;  ///< `read`, `write`, `release`, or `finish` for the return that ends a stack frame.
    const void* pc;
    Range range;
  };
  Side earlier;
  Side later;
  Range range;
  bool is_of_a_locks_data = false;  ///< That race is never meant.

  /// If not, one side frees the memory, which no order of loads and stores can make right.
  [[nodiscard]] bool is_of_accesses() const { return abi::is_plain(earlier.act) && abi::is_plain(later.act); }
  [[nodiscard]] bool can_be_relaxed() const { return is_of_accesses() && !is_of_a_locks_data; }
};

class LateLoads;

/// Decides what each load may see. The arena always holds the latest value of everything.
class MemoryModel {
 public:
  MemoryModel() = default;
  MemoryModel(const MemoryModel&) = delete;
  MemoryModel& operator=(const MemoryModel&) = delete;
  virtual ~MemoryModel() = default;

  /// Around each stretch of a thread's own code, which must find in the arena what the model says it sees.
  virtual void before_running(int /*thread*/) {}
  virtual void after_running(Caller /*caller*/, const Request& /*next*/) {}

  /// Whether the trace has a write whose value will be known once the thread has run further.
  [[nodiscard]] virtual bool awaits_written_value(int /*thread*/) const { return false; }

  /// Takes an access or a fence that no other thread can tell the moment of. False if it is a step.
  virtual bool absorb(const Access& access) = 0;
  /// In how many ways that step can go now; 0 if it must wait. The first is what a sequential machine would
  /// do.
  virtual int ways(const Access& access) = 0;
  /// False if only a part of it is done, and it is to be stepped again.
  virtual bool step(const Access& access, int way) = 0;

  /// Null unless the model has load buffering.
  virtual LateLoads* late_loads() { return nullptr; }
  /// What load buffering could be tried with, going by all the moves so far.
  [[nodiscard]] const std::set<LateValue>& late_values() const { return late_values_; }
  /// Whether that way reads a store that has yet to be made.
  virtual bool is_late(const Access& /*access*/, int /*way*/) { return false; }
  /// What the thread does next, if `request` is what it has asked for.
  [[nodiscard]] virtual Request next_step(int /*thread*/, const Request& request) const { return request; }

  /// How many of the thread's stores could reach memory next, and whose call the chosen one was in.
  virtual int flushes(int /*thread*/) { return 0; }
  virtual int flush(int /*thread*/, int /*way*/) { return 0; }
  /// The store that would leave that way, as a request.
  [[nodiscard]] virtual Request leaving(int /*thread*/, int /*way*/) const { return {}; }
  /// Whether that way lets a store overtake others, though nothing that `next` or any buffer holds could
  /// tell.
  [[nodiscard]] virtual bool overtakes_unseen(int /*thread*/, int /*way*/,
                                              const PerThread<Range>& /*next*/) const {
    return false;
  }
  /// Adds each word that it holds outside the arena, and that a load may yet see.
  virtual void add_held_words(std::vector<std::uint64_t>& words) const = 0;
  /// Whether a store, once made, takes no choice away from other threads' loads, stores and updates.
  [[nodiscard]] virtual bool keeps_old_stores_readable() const { return false; }
  /// Whether the thread must wait for stores of its own before its next step.
  [[nodiscard]] virtual bool waits(int /*thread*/) const { return false; }
  /// The plain store that it is to make visible next, if any.
  [[nodiscard]] virtual Range storing(int /*thread*/) const { return {}; }

  /// What the hardware harness does between two calls: it orders them in real time, but publishes no data.
  virtual void separate_calls(int thread) = 0;
  /// Whether the moment of that can matter to other threads.
  [[nodiscard]] virtual bool separation_is_a_step() const { return false; }
  virtual void end_call(Caller /*caller*/) {}
  /// That memory was the thread's own for one call, and the call is over.
  virtual void end_lifetime(int /*thread*/, Range /*range*/) {}
  /// The allocator gives the thread a new block, above its earlier ones.
  virtual void allocate(int /*thread*/, Range /*block*/) {}
  /// The allocator gives the thread a block that was freed.
  virtual void reuse(int /*thread*/, Range /*block*/) {}
  /// One thread wakes another, which then sees all that the first has done.
  virtual void wake(int /*waker*/, int /*sleeper*/) {}
  /// After each move, so that states which differ only in what can no longer matter are equal.
  virtual void tidy() {}
  virtual void end_thread(int /*thread*/) {}
  /// Every thread has ended, and one goes on with all that they did in sight.
  virtual void join(int /*thread*/) {}
  /// The thread's first call that the others cannot yet be sure to see; INT_MAX if there is none.
  [[nodiscard]] virtual int first_unsettled(int thread) const = 0;

  /// Whether a loop that comes round to the same values can still leave the model in a new state.
  [[nodiscard]] virtual bool remembers() const { return false; }
  /// For such a model: the part of its state that tells how far each thread has got.
  virtual void keep_unfinished_accesses(Snapshot& /*snapshot*/) {}
  virtual void keep(Snapshot& snapshot) = 0;

  Trace* trace = nullptr;
  Approximations approximations;  ///< Of all the moves that have been made.
  /// What the last move did. The explorer clears these.
  Range stored;
  bool changed = false;  ///< A store put another value in memory.
  std::optional<Race> race;

 protected:
  std::set<LateValue> late_values_;

  // NOLINTNEXTLINE(modernize-use-nodiscard): few events are referred to later.
  int record(const Event& event) const { return trace != nullptr ? trace->add(event) : 0; }

  void commit(Range range, Bits value) {
    changed = changed || abi::peek(range.start, range.size) != value;
    abi::poke(range.start, range.size, value);
    stored = stored.end() == range.start ? Range{stored.start, stored.size + range.size} : range;
  }
};

}  // namespace bhat::exploration
