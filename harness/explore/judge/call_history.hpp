#pragma once

#include "explore/judge/numbering.hpp"
#include "explore/judge/workload.hpp"

namespace bhat::exploration {

/// The history of one execution, with step numbers for stamps. A call begins with its first step, since a
/// tighter interval can only ask more of the subject. It returns with its last, but has finished only once
/// the other threads are sure to see it.
///
/// One execution can stand for another if the checkers would accuse it of any continuation of which they
/// would accuse the other. So their summaries must be equal, and its history as strict. The workload's
/// HistorySummary decides both. If it cannot, the calls and their results must be equal, and each call must
/// follow all that it follows in the other.
class CallHistory {
 public:
  /// With `in_full`, the summary tells apart any two histories whose calls or results differ.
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

  [[nodiscard]] Strictness strictness();
  /// Of two histories with equal summaries.
  [[nodiscard]] bool is_as_strict(Strictness one, Strictness other) const;

  void keep_summary(Snapshot& snapshot);
  void keep_details(Snapshot& snapshot);

 private:
  struct Entry {
    std::int64_t option = 0;
    Word result = 0;
    Stamp begin = 0;
    Stamp end = kNever;
    PerThread<std::int32_t> follows{};  // How many of each thread's calls had finished when it began.
  };
  using CallOrder = std::vector<std::int32_t>;  // What each call follows, one after another.

  const Workload& workload_;
  std::unique_ptr<HistorySummary> summary_;
  bool in_full_;
  PerThread<CallCounts> threads_;
  std::uint64_t digest_ = 0;
  Stamp now_ = 0;
  PerThread<std::vector<Entry>> entries_;
  Numbering<CallOrder> orders_;
};

}  // namespace bhat::exploration
