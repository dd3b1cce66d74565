// An object's model, in whichever form it was given.
#pragma once

#include <bhat/detail/abi.hpp>
#include <bhat/model.hpp>

#include <memory>

namespace bhat::recording {

struct RecordedCall {
  int thread = 0;
  abi::Op op;
  Word result = 0;
  Stamp begin = 0;
  Stamp end = kNever;
};

/// It runs the subject's own code. A state means something only to the model that gave it.
class SequentialModel {
 public:
  virtual ~SequentialModel() = default;
  virtual State initial() = 0;
  /// Makes the call in `state`, and returns what the model does. The call's own result counts only if the
  /// model sees it.
  virtual Word step(const RecordedCall& call, State& state) = 0;
  /// How many states it is keeping.
  [[nodiscard]] virtual std::size_t size() const { return 0; }
};

std::unique_ptr<SequentialModel> model_of(const abi::Object& object, int variant);

/// The object as its own model, with each call made on the thread of its number, one at a time. That is slow.
std::unique_ptr<SequentialModel> object_on_its_threads(const abi::Object& object, int variant);

inline bool is_right(const abi::Op& op, Word result, Word models_result) {
  if (models_result == impossible && result != impossible) return false;
  return op.returns == abi::Op::Returns::nothing || models_result == anything || result == models_result;
}

/// Whether the same calls, on one new object after another for a tenth of a second, ever give other results.
bool varies_when_alone(const abi::Object& object, int variant, std::span<const RecordedCall> calls);

}  // namespace bhat::recording
