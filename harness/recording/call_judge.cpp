#include "recording/call_judge.hpp"

#include <algorithm>

#include "recording/quick_linearization.hpp"

namespace bhat::recording {
namespace {

std::vector<Word> results_in_turn(SequentialModel& model, std::span<const RecordedCall> calls) {
  std::vector<RecordedCall> by_end(calls.begin(), calls.end());
  std::ranges::stable_sort(by_end, {}, &RecordedCall::end);
  std::vector<Word> results;
  results.reserve(calls.size());
  State state = model.initial();
  for (const RecordedCall& call : by_end) results.push_back(model.step(call, state));
  return results;
}

}  // namespace

Verdict CallJudge::judge(int variant, std::span<const RecordedCall> calls) {
  constexpr std::size_t kMostStates = 10'000;
  if (needs_its_threads_ && has_plain_order(*object_on_its_threads(object_, variant), calls))
    return Verdict::holds();
  if (!model_ || variant != variant_ || model_->size() > kMostStates) {
    model_.reset();  // One object exists at a time.
    model_ = model_of(object_, variant_ = variant);
  }
  if (has_plain_order(*model_, calls)) return Verdict::holds();
  const Verdict verdict = judge_calls(object_, *model_, calls);
  if (verdict.outcome() == Outcome::inconclusive && object_.is_its_own_model)
    return Verdict::inconclusive(verdict.reason() + "; give it a Model, or a smaller max_length");
  if (verdict.outcome() == Outcome::inconclusive && object_.new_model != nullptr &&
      object_.equal_models == nullptr)
    return Verdict::inconclusive(verdict.reason() +
                                 "; give its Model an operator==, or it a smaller max_length");
  return verdict.violation() != nullptr && object_.is_its_own_model ? confirm(variant, calls, verdict)
                                                                    : verdict;
}

// An object is no model of itself if its results go by the calling thread, by chance or by the time.
Verdict CallJudge::confirm(int variant, std::span<const RecordedCall> calls, const Verdict& accusation) {
  const std::vector<Word> on_one_thread = results_in_turn(*model_, calls);
  model_.reset();
  const std::unique_ptr<SequentialModel> on_its_threads = object_on_its_threads(object_, variant);
  if (has_plain_order(*on_its_threads, calls)) {
    needs_its_threads_ = true;
    return Verdict::holds();
  }
  if (!needs_its_threads_ && results_in_turn(*on_its_threads, calls) == on_one_thread) return accusation;
  return Verdict::inconclusive(
      "it has no Model, and cannot be its own: run alone, its results go by the calling thread or by chance");
}

}  // namespace bhat::recording
