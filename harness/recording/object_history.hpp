// The calls on an object that is not an ACM, as a history for the checkers.
#pragma once

#include <bhat/tally.hpp>
#include <bhat/verdict.hpp>

#include "recording/sequential_model.hpp"

namespace bhat::recording {

/// A witness has all the calls up to its culprit, if they are no more than this.
inline constexpr std::size_t kMostCallsShown = 12;

/// What a workload is told for a call of one of its threads, of its opening, and of its closing.
abi::Draw turn_of(const abi::Object& object, int thread, int index, int length);
abi::Draw opening_turn(const abi::Object& object, int index);
abi::Draw closing_turn(const abi::Object& object, int index, int length);

/// Each thread's calls are in program order.
History history_of(const abi::Shape& shape, std::span<const RecordedCall> calls);

/// Whether they are linearizable by that model, by the general checker.
Verdict judge_calls(const abi::Object& object, SequentialModel& sequential,
                    std::span<const RecordedCall> calls);

/// The bit of the Answer that it is; 0 if it returns nothing.
unsigned answer_bit(const abi::Op& op, Word result);
/// kMayFail, kSucceeded and kTookOver, for a call that has returned. `calls` are those on the same object.
unsigned success_bits(const RecordedCall& call, std::span<const RecordedCall> calls);
/// `add(1, 2)`
std::string describe_call(const abi::Op& op);
/// `true`, `nil`, `7`; empty if it returns nothing.
std::string describe_result(const abi::Op& op, Word result);

}  // namespace bhat::recording
