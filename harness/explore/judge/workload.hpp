#pragma once

#include <bhat/check.hpp>
#include <bhat/detail/abi.hpp>

#include <algorithm>
#include <memory>

#include "explore/runtime/basics.hpp"
#include "explore/runtime/snapshot.hpp"
#include "recording/object_history.hpp"

namespace bhat::exploration {

class CallHistory;

using recording::RecordedCall;

inline bool is_same_call(const abi::Op& a, const abi::Op& b) {
  return a.on_subject == b.on_subject && std::ranges::equal(a.arguments, b.arguments);
}

/// One bounded program on a subject.
struct Script {
  std::uint32_t payload = 0;  ///< An ACM's or a queue's.
  int variant =
      0;  ///< Another object's. For an ACM, the seed of unusual values, or 0; for a queue, its start.
  std::vector<int> lengths;  ///< How many calls each thread makes.
  int writers = 1;           ///< How many of those, from the first, write or push.

  bool operator==(const Script&) const = default;
};

/// How many of a thread's calls have got how far. One has finished once the others are sure to see it.
struct CallCounts {
  std::int32_t begun = 0;
  std::int32_t returned = 0;
  std::int32_t finished = 0;
  std::int32_t option = 0;  ///< Which call it has chosen.
};

/// Names how much a history asks of the calls to come. Two of them need not be comparable.
using Strictness = std::uint32_t;

/// All that a history so far means for its future, so that executions with other histories can be merged.
class HistorySummary {
 public:
  virtual ~HistorySummary() = default;
  virtual void begin(const PerThread<CallCounts>& /*counts*/, int /*thread*/) {}
  /// `underway` has the call that returns. False if no further step could make the history hold.
  virtual bool give_result(const PerThread<CallCounts>& counts, const PerThread<const abi::Op*>& underway,
                           int thread, Word result) = 0;
  virtual void finish(const PerThread<CallCounts>& /*counts*/, int /*thread*/, Word /*result*/) {}
  /// What the thread last read.
  [[nodiscard]] virtual Word latest(int /*thread*/) const { return 0; }
  [[nodiscard]] virtual bool is_enough_to_merge() const { return true; }
  /// What must be equal in executions that are merged.
  virtual void keep(Snapshot& /*snapshot*/) {}

  // The rest of it, as in CallHistory.
  [[nodiscard]] virtual Strictness strictness() const { return 0; }
  [[nodiscard]] virtual bool is_as_strict(Strictness /*one*/, Strictness /*other*/) const { return true; }
  virtual void keep_strictness(Snapshot& /*snapshot*/) {}
};

/// For a history that is judged whole. It sees only to damaged values, which do not outlast their calls.
class DamageWatch final : public HistorySummary {
 public:
  bool give_result(const PerThread<CallCounts>& /*counts*/, const PerThread<const abi::Op*>& /*underway*/,
                   int thread, Word result) override {
    if (result >= 0) latest_[thread] = result;
    return result != abi::kDamaged && result != abi::kMiscounted;
  }
  [[nodiscard]] Word latest(int thread) const override { return latest_[thread]; }
  [[nodiscard]] bool is_enough_to_merge() const override { return false; }
  void keep(Snapshot& snapshot) override { snapshot.keep(latest_); }

 private:
  PerThread<Word> latest_{};
};

/// Makes a call while no other thread moves, and gives its result. Nothing if the execution has come to a
/// fault, or if the call `may_wait` and would for ever.
using CallAlone = std::function<std::optional<Word>(int thread, const abi::Op& op, bool may_wait)>;

/// What the threads of a script do, and what is right.
class Workload {
 public:
  struct Parts {
    std::size_t object_size = 0;
    void (*destroy)(void* object) = nullptr;
    void (*enter_thread)(void* object) = nullptr;
    void (*leave_thread)(void* object) = nullptr;
    abi::Specification specification;
    bool separates_calls = false;  ///< As the hardware harness does, by a drain between them.
    int closing_calls = 0;         ///< Thread 0 has so many more, once all have ended.
    std::optional<int> drainer;    ///< The thread that makes the calls of `drain`.
    std::size_t values_in_a_call = 1;
    bool writers_wait_for_room = false;
    bool model_is_the_subject = false;     ///< So it needs global variables of its own.
    bool holds_one_value = false;          ///< Its conditions may have a retrieve function.
    bool reads_wait = false;               ///< For a value that no reader has had.
    bool calls_hide_their_thread = false;  ///< The subject gets only the arguments.
    int first_reader = 0;                  ///< A pass needs an answer to this thread or a later one.
  };

  virtual ~Workload() = default;

  [[nodiscard]] const Parts& parts() const { return parts_; }
  [[nodiscard]] int threads() const { return static_cast<int>(options_.size()); }
  [[nodiscard]] int calls(int thread) const { return static_cast<int>(options_[thread].size()); }
  /// What that call may be.
  [[nodiscard]] std::span<const abi::Op> options(int thread, int call) const {
    return options_[thread][call];
  }
  /// The names of the operations, in the longest script that there can be.
  [[nodiscard]] virtual std::vector<std::string_view> roles() const = 0;
  [[nodiscard]] virtual std::string thread_name(int thread) const = 0;
  /// In a sentence: `the writer`, `reader 2`.
  [[nodiscard]] std::string the_thread(int thread) const {
    return (thread_name(thread).find(' ') == std::string::npos ? "the " : "") + thread_name(thread);
  }

  [[nodiscard]] virtual bool claims_never_to_wait(int /*thread*/) const { return false; }

  // These two run on fibers.
  virtual void construct(void* object) const = 0;
  virtual Word perform(const abi::Op& op, void* object, int thread, Range value_buffer) const = 0;

  /// Before the threads start. It may change the arguments of their calls.
  virtual void open(const CallAlone& /*call*/) {}
  /// Leaves out calls of an opening that holds. If a history holds without them, it must hold with them.
  virtual void abridge(std::vector<RecordedCall>& /*opening*/) const {}
  /// Once they have all ended.
  virtual void drain(const CallAlone& /*call*/) const {}
  /// Whether a writer may rightly wait for room after those.
  [[nodiscard]] virtual bool is_full(std::span<const RecordedCall> /*calls*/) const { return false; }

  virtual void prepare(const abi::Op& /*op*/, Range /*value_buffer*/) const {}
  /// From what `perform` returned. `latest` is what the thread last read.
  [[nodiscard]] virtual Word result_of(const abi::Op& /*op*/, Word raw, Range /*value_buffer*/,
                                       Word /*latest*/) const {
    return raw;
  }

  [[nodiscard]] virtual bool is_an_answer(Word /*result*/) const { return true; }
  /// The bit of the Answer that a pass is to count it as, or 0.
  [[nodiscard]] virtual unsigned answer_bit(const abi::Op& /*op*/, Word /*result*/) const { return 0; }
  /// The further bits of Answers, for a call that returns while all threads run.
  [[nodiscard]] virtual unsigned success_bits(const RecordedCall& /*call*/,
                                              const CallHistory& /*history*/) const {
    return 0;
  }

  /// Null if only equal histories can be merged.
  [[nodiscard]] virtual std::unique_ptr<HistorySummary> summary() const = 0;
  /// `calls` start with those of `open`, and end with those of `drain`. `value_buffer` is that of the call
  /// which returned last.
  [[nodiscard]] virtual Verdict judge(std::span<const RecordedCall> calls, Range value_buffer) const = 0;

  [[nodiscard]] virtual std::string describe_result(const abi::Op& op, Word result) const = 0;
  /// `value 2`, if these bytes are part of one; or else empty.
  [[nodiscard]] virtual std::string describe_bytes(std::uint64_t /*bytes*/, std::size_t /*size*/) const {
    return "";
  }

 protected:
  Parts parts_;
  std::vector<std::vector<std::vector<abi::Op>>> options_;
};

}  // namespace bhat::exploration
