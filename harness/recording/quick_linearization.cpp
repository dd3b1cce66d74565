#include "recording/quick_linearization.hpp"

#include <algorithm>

namespace bhat::recording {
namespace {

class OrderSearch {
 public:
  OrderSearch(SequentialModel& model, std::span<const RecordedCall> calls)
      : model_(model), state_(model.initial()), tries_left_(kTriesPerCall * calls.size()) {
    while (!calls.empty()) {
      const auto end = std::ranges::find_if(
          calls, [&](const RecordedCall& call) { return call.thread != calls[0].thread; });
      rest_.emplace_back(calls.begin(), end);
      calls = {end, calls.end()};
    }
  }

  bool complete() {
    Calls* first = next_after(nullptr);
    if (first == nullptr) return true;
    const Stamp due = first->front().end;
    for (Calls* lane = first; lane != nullptr && tries_left_ > 0; lane = next_after(lane)) {
      if (lane->front().begin <= due && complete_with(*lane)) return true;
    }
    return false;
  }

 private:
  using Calls = std::span<const RecordedCall>;
  static constexpr std::size_t kTriesPerCall = 16;

  // Threads take turns by the ends of their next calls.
  Calls* next_after(Calls* last) {
    const auto turn = [](Calls* lane) { return std::pair(lane->front().end, lane); };
    Calls* next = nullptr;
    for (Calls& lane : rest_) {
      if (lane.empty() || (last != nullptr && turn(&lane) <= turn(last))) continue;
      if (next == nullptr || turn(&lane) < turn(next)) next = &lane;
    }
    return next;
  }

  bool complete_with(Calls& lane) {
    --tries_left_;
    const Calls before = lane;
    const std::size_t mark = past_.size();
    past_.insert(past_.end(), state_.begin(), state_.end());
    lane = lane.subspan(1);
    const RecordedCall& call = before.front();
    if (is_right(call.op, call.result, model_.step(call, state_)) && complete()) return true;
    lane = before;
    state_.assign(past_.begin() + mark, past_.end());
    past_.resize(mark);
    return false;
  }

  SequentialModel& model_;
  State state_;
  std::vector<Value> past_;  // The state before each call that has been placed.
  std::vector<Calls> rest_;  // For each thread, the calls that have not.
  std::size_t tries_left_;
};

}  // namespace

bool has_plain_order(SequentialModel& model, std::span<const RecordedCall> calls) {
  // A thread's next call must be the first of its calls to end, or a later one could be overtaken.
  const auto steps_back = [](const RecordedCall& call, const RecordedCall& next) {
    return call.thread == next.thread && next.end < call.end;
  };
  return std::ranges::adjacent_find(calls, steps_back) == calls.end() &&
         std::ranges::count(calls, kNever, &RecordedCall::end) == 0 && OrderSearch(model, calls).complete();
}

}  // namespace bhat::recording
