#pragma once

#include "recording/object_history.hpp"

namespace bhat::recording {

/// Judges the episodes of an object, and keeps what its model has worked out from one to the next. It runs
/// the subject's own code.
class CallJudge {
 public:
  explicit CallJudge(const abi::Object& object, bool on_hardware = false)
      : object_(object), on_hardware_(on_hardware) {}

  /// Each thread's calls stand together, in program order.
  Verdict judge(int variant, std::span<const RecordedCall> calls);

 private:
  Verdict confirm(int variant, std::span<const RecordedCall> calls, const Verdict& accusation);

  const abi::Object& object_;
  bool on_hardware_;
  std::unique_ptr<SequentialModel> model_;
  int variant_ = 0;
  bool needs_its_threads_ = false;  // It is its own model, and goes by which thread calls.
};

}  // namespace bhat::recording
