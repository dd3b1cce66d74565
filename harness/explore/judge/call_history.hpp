#pragma once

#include "explore/judge/workload.hpp"

namespace bhat::exploration {

/// The history of one execution, with step numbers for stamps. A call begins with its first step, since a
/// tighter interval can only ask more of the subject. It returns with its last, but has finished only once
/// the other threads are sure to see it.
///
/// Two executions may be merged only if the checkers would judge all their continuations alike. The
/// workload's HistorySummary decides that, or else the whole order of the calls.
class CallHistory {
 public:
  /// With `in_full`, the summary tells apart any two histories that differ.
  CallHistory(const Workload& workload, bool in_full);

  void tick() { ++now_; }

  /// The call that the thread is in, or is to make next.
  [[nodiscard]] int call_of(int thread) const { return threads_[thread].returned; }
  [[nodiscard]] bool has_begun(int thread) const {
    return threads_[thread].begun > threads_[thread].returned;
  }
  [[nodiscard]] const abi::Op& op(int thread, int call) const;
  [[nodiscard]] Word latest(int thread) const { return summary_ ? summary_->latest(thread) : 0; }

  void choose(int thread, int option);
  void begin(int thread);
  /// False if no further step could make the history hold.
  bool give_result(int thread, Word result);
  void finish_before(int thread, int call);

  /// All that have begun. One that has returned but not finished ends now.
  [[nodiscard]] std::vector<RecordedCall> calls() const;

  void keep_summary(Snapshot& snapshot);
  void keep_details(Snapshot& snapshot);

 private:
  struct Entry {
    std::int64_t option = 0;
    Word result = 0;
    Stamp begin = 0;
    Stamp end = kNever;
  };

  const Workload& workload_;
  std::unique_ptr<HistorySummary> summary_;
  bool in_full_;
  PerThread<CallCounts> threads_;
  std::uint64_t digest_ = 0;
  Stamp now_ = 0;
  PerThread<std::vector<Entry>> entries_;
};

}  // namespace bhat::exploration
