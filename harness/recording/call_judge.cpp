#include "recording/call_judge.hpp"

#include <algorithm>

#include "machine/mapping.hpp"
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

// Each object has other addresses. A smaller number is taken for a number.
bool has_an_address_of_its_own(std::span<const Word> results, std::span<const RecordedCall> calls) {
  return std::ranges::any_of(results, [&](Word result) {
    return result > UINT32_MAX && machine::is_mapped(static_cast<std::uintptr_t>(result)) &&
           std::ranges::count(calls, result, &RecordedCall::result) == 0;
  });
}

bool any_overlap(std::span<const RecordedCall> calls) {
  return std::ranges::any_of(calls, [&](const RecordedCall& one) {
    return std::ranges::any_of(calls, [&](const RecordedCall& other) {
      return other.thread != one.thread && other.begin <= one.end && one.begin <= other.end;
    });
  });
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
  const bool returns_addresses = has_an_address_of_its_own(on_one_thread, calls);
  model_.reset();
  if (returns_addresses)
    return Verdict::inconclusive(
        "it has no Model, and cannot be its own: it returns addresses, which differ from one object to the "
        "next; "
        "return an index or an offset");
  std::unique_ptr<SequentialModel> on_its_threads = object_on_its_threads(object_, variant);
  if (has_plain_order(*on_its_threads, calls)) {
    needs_its_threads_ = true;
    return Verdict::holds();
  }
  const bool is_the_same = !needs_its_threads_ && results_in_turn(*on_its_threads, calls) == on_one_thread;
  on_its_threads.reset();
  // On hardware, calls that do not overlap are as good as run alone.
  if (is_the_same && (!on_hardware_ || (any_overlap(calls) && !varies_when_alone(object_, variant, calls))))
    return accusation;
  return Verdict::inconclusive(
      "it has no Model, and cannot be its own: run alone, its results go by the calling thread or by chance");
}

}  // namespace bhat::recording
