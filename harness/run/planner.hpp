#pragma once

#include "kinds/subject_kind.hpp"
#include "run/ageing.hpp"

namespace bhat::run {

struct Plan {
  Setting setting;
  std::string placement;
};

/// Decides each round. Stressors share the time by fixed weights, cut for those whose rounds come to nothing.
class Planner {
 public:
  /// Throws Error if the options do not fit the subject.
  Planner(const SubjectInfo& subject, std::vector<Placement> placements, const RunOptions& options);

  Plan next(Seconds elapsed);

  /// In place of the placements that it has.
  void move_to(std::vector<Placement> placements) { placements_ = std::move(placements); }
  /// Keeps to a few readers.
  void avoid_crowds();
  /// The subject has turned out not to take it, and its process has been replaced.
  void drop_payload(std::uint32_t payload);
  void stop_ageing();
  /// Those that it rotates through.
  [[nodiscard]] std::vector<Stress> stresses() const;

  /// From now on, histories should be short enough to show whole.
  void keep_brief() { brief_ = true; }

  /// What the last plan came to, and the time that it should be charged.
  void learn(const Tally& tally, Seconds took);

 private:
  struct Share {
    Stress stress;
    double weight;
    Seconds opens{};  // It waits until then.
    Seconds spent{};
    double yield = 1;  // The recent fraction of its rounds that did what it is for.
  };

  Share& neediest(Seconds elapsed);
  const Placement& place(Stress stress);
  void start_life(Stress stress);
  int draw_writers(Stress stress);
  int draw_readers();
  std::uint32_t draw_payload(Stress stress);
  void plan_freeze(Setting& setting);
  [[nodiscard]] bool must_wait(const Share& share, Seconds elapsed) const;

  std::unique_ptr<kinds::SubjectKind> kind_;
  bool brief_ = false;
  Seconds budget_;
  Random random_;
  std::vector<Placement> placements_;
  std::vector<int> writers_;  // None unless they were asked for.
  std::vector<int> readers_;
  std::vector<std::uint32_t> payloads_;
  std::vector<Share> shares_;
  Share* current_ = nullptr;

  std::optional<double> quickest_;  // The seconds for an operation of the slower side, at its best so far.
  std::size_t opening_rounds_ = 0;
  std::uint64_t rounds_ = 0;
  std::size_t placements_used_ = 0;
  std::size_t lives_ = 0;
  std::uint64_t next_long_life_ = 256;
  std::uint64_t life_left_ = 0;  // The rounds that the present object has still to run.
  std::uint32_t payload_ = 0;
  int writer_count_ = 1;
  int reader_count_ = 1;
  Ageing ageing_;
  int sides_frozen_ = 0;  // For the whole time: the writer, and then a reader.
  int freezes_cut_short_ = 0;
};

}  // namespace bhat::run
