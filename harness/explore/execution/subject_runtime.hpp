#pragma once

#include <map>

#include "explore/judge/monitor.hpp"
#include "explore/kinds/subject_kind.hpp"
#include "explore/runtime/atomic_copies.hpp"
#include "explore/runtime/counted_loops.hpp"
#include "explore/runtime/fiber.hpp"
#include "explore/runtime/needed_records.hpp"
#include "explore/runtime/sharing.hpp"
#include "explore/runtime/unannounced_accesses.hpp"

namespace bhat::exploration {

/// Where the subject runs at one payload size, with all that has been learnt of it there.
class SubjectRuntime {
 public:
  SubjectRuntime(const Library& library, const Script& script);

  [[nodiscard]] const Library& library() const { return library_; }
  Arena& arena() { return arena_; }
  Sharing& sharing() { return sharing_; }
  NeededRecords& needed_records() { return needed_records_; }
  AtomicCopies& atomic_copies() { return atomic_copies_; }
  CountedLoops& counted_loops() { return counted_loops_; }
  Audit& audit() { return audit_; }
  Monitor::Uses& uses() { return uses_; }
  Fiber& fiber(int thread) { return fibers_[thread]; }

  /// Runs the thread's own code as far as its next request.
  void resume(int thread);
  /// The same, watching for what it does without a request.
  void resume_audited(int thread);

  /// Whether the write that the thread has announced comes only after the announcement of a read. GCC does
  /// that for an assignment from one aggregate to another, and nothing in the request tells.
  bool writes_after_a_read(int thread);

  /// A search has grown too large to go without the reductions that are not exact.
  bool needs_shortcuts = false;
  /// Some thread has used a local variable of another.
  bool shares_a_stack = false;

 private:
  SubjectRuntime(const Library& library, const Workload::Parts& parts, std::size_t payload);

  const Library& library_;
  Arena arena_;
  Sharing sharing_{arena_};
  NeededRecords needed_records_{arena_};
  AtomicCopies atomic_copies_;
  CountedLoops counted_loops_;
  Audit audit_{arena_, sharing_};
  Monitor::Uses uses_;
  PerThread<Fiber> fibers_;
  std::map<const void*, bool> copies_;
};

}  // namespace bhat::exploration
