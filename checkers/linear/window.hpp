#pragma once

#include <bhat/history.hpp>

#include <optional>

namespace bhat::linear {

/// The part of a long history that still matters, as slices of time are added to `history()`.
///
/// Each stage is a sub-history that holds every write that its reads may return, so it fails only if the
/// whole does. And any two operations in conflict, or two that imply them, are in some stage together. A read
/// of a value whose write has been let go is at fault in any case, though the stage shows it as a value that
/// nobody wrote.
class SlidingWindow {
 public:
  [[nodiscard]] History& history() { return history_; }

  /// Whether enough has been added, since the last stage, to be worth checking the rest again.
  [[nodiscard]] bool due() const { return count_operations(history_) >= 2 * carried_; }

  /// Sets aside the reads that end at `horizon` or later, since they may have seen writes that are yet to
  /// come. False unless one thread only writes and the others only read.
  bool open_stage(Stamp horizon);

  /// Lets go of what no later operation can conflict with, and takes back what was set aside.
  /// `keep_reads` is for the atomic check, which alone compares reads with each other.
  void close_stage(bool keep_reads);

 private:
  History history_;
  std::vector<Lane> aside_;
  std::optional<std::size_t> writer_;
  Stamp earliest_to_come_ = 0;
  std::uint64_t carried_ = 0;
};

}  // namespace bhat::linear
