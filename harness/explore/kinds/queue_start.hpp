// Where a queue stands when its threads start.
#pragma once

#include "explore/judge/workload.hpp"

namespace bhat::exploration {

struct QueueStart {
  /// For `position` and `fill`: its size, which is its capacity or else as many as it takes; and one less.
  static constexpr int kSize = 8191;
  static constexpr int kSizeLessOne = kSize - 1;
  /// No queue is filled past this.
  static constexpr int kDeepest = 4096;

  int position = 0;  ///< So many values have gone through it.
  int fill = 0;      ///< And then so many more have gone in.
  bool batches = false;

  /// As a Script's variant. `from_variant` throws Error if it is none.
  [[nodiscard]] int variant() const { return position + (kSize + 1) * (fill + (batches ? kSize + 1 : 0)); }
  static QueueStart from_variant(int variant);
};

/// `, from one short of full`; empty for a new queue.
std::string describe(const QueueStart& start);

/// Takes a new queue there. Its values count from 1, and the last that was offered is returned.
Word bring_to(const QueueStart& start, const abi::Queue& queue, int consumer, const CallAlone& call);

inline abi::Op push_of(Word value, int count = 1) {
  return {"push", {value, count > 1 ? value + 1 : 0}, count, abi::Op::Returns::word};
}
inline abi::Op pop_of(int count = 1) { return {"pop", {count}, count > 1 ? 1 : 0, abi::Op::Returns::word}; }

}  // namespace bhat::exploration
