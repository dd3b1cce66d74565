// The calls on an object that is not an ACM, as a history for the checkers.
#pragma once

#include <bhat/detail/abi.hpp>
#include <bhat/model.hpp>
#include <bhat/verdict.hpp>

namespace bhat::recording {

/// A witness has all the calls up to its culprit, if they are no more than this.
inline constexpr std::size_t kMostCallsShown = 12;

struct RecordedCall {
  int thread = 0;
  abi::Op op;
  Word result = 0;
  Stamp begin = 0;
  Stamp end = kNever;
};

/// Each thread's calls are in program order.
History history_of(const abi::Shape& shape, std::span<const RecordedCall> calls);

State initial_state(const abi::Object& object, int variant);
/// Makes the call on the model, and returns what that does.
Word step_model(const abi::Op& op, State& state);
bool is_right(const abi::Op& op, Word result, Word models_result);

/// Whether they are linearizable by the object's model. It runs the subject's own code.
Verdict judge_calls(const abi::Object& object, int variant, std::span<const RecordedCall> calls);

/// `add(1, 2)`
std::string describe_call(const abi::Op& op);
/// `true`, `nil`, `7`; empty if it returns nothing.
std::string describe_result(const abi::Op& op, Word result);

}  // namespace bhat::recording
