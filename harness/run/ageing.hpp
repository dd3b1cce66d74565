#pragma once

#include <bhat/torture.hpp>

namespace bhat::run {

/// When an object is aged, and how far each round takes it. One goes past 2^25 writes early in a run. A later
/// one goes past 2^32 if most of the budget will do for that, and otherwise gets a tenth.
class Ageing {
 public:
  static constexpr std::uint64_t kOldEnough = (std::uint64_t{1} << 32) + 1000;
  /// So many writes come between two reads, which brings round every count of up to 24 bits.
  static constexpr std::uint32_t kLap = 1 << 24;

  /// With `alone`, the run does nothing else.
  Ageing(Seconds budget, bool alone, bool goes_far)
      : budget_(budget),
        alone_(alone),
        goes_far_(goes_far),
        starts_(alone ? Seconds{0} : std::min(Seconds{1}, budget / 4)) {}

  /// An aged object is alive, and rounds of other stressors are to use it too.
  [[nodiscard]] bool has_object() const { return alive_; }
  [[nodiscard]] bool is_due(Seconds elapsed) const {
    return alive_ ? others_left_ == 0 || alone_ : elapsed >= starts_;
  }
  [[nodiscard]] std::uint64_t age() const { return age_; }

  /// Gives the next round of ageing its `age`, and its `lap` until one has been run in this life.
  void plan(Setting& setting, Seconds elapsed);
  /// This kind of subject takes none.
  void do_without_a_lap() { lap_tries_left_ = 0; }
  /// After any round on the object.
  void learn(bool was_ageing, const Tally& tally, Seconds took);
  /// The object takes ever more memory, or its process is gone.
  void give_up();

 private:
  void start_life(Seconds elapsed);
  void end_life();
  [[nodiscard]] bool owes_a_lap() const;

  Seconds budget_;
  bool alone_;
  bool goes_far_;
  Seconds starts_;
  Seconds time_left_{};
  std::uint64_t goal_ = 0;
  int lives_ = 0;
  bool alive_ = false;
  int lap_tries_left_ = 0;  // A lap counts only if the reader gets to read at its end.
  std::uint64_t age_ = 0;
  double writes_per_second_ = 0;
  int others_left_ = 0;  // Rounds of other stressors, after a power of two.
};

}  // namespace bhat::run
