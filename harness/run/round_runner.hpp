#pragma once

#include <bhat/torture.hpp>

#include <bitset>

#include "run/skew_tracker.hpp"
#include "run/source_lines.hpp"
#include "supervision/worker.hpp"

namespace bhat::run {

struct RoundResult {
  Verdict verdict;
  Tally tally;
  bool pinned = false;  ///< Every thread was on its CPU, before the round and after.
  bool fatal = false;   ///< The worker is gone, and the runner can run no more rounds.
  bool logical = false;
  bool saw_wait = false;
  bool of_last_object = false;  ///< It was the object of the round before that crashed or hung, as it went.
  std::optional<Death> death;
  bool retired = false;    ///< No round was run; the last object was destroyed.
  bool abandoned = false;  ///< It was stuck when the run was to end, and says nothing.
  bool in_constructor = false;
  std::vector<Step> places;  ///< Of a violation.
  CpuTime cpu_time;
  std::bitset<kMaxReaders + 1> worked;  ///< The threads that finished an operation.
};

/// A subject in its worker process, with all that it takes to run one round and judge it.
class RoundRunner {
 public:
  RoundRunner(const Loader& loader, const Topology& topology, const RunOptions& options);

  [[nodiscard]] const SubjectInfo& subject() const { return subject_; }
  [[nodiscard]] const kinds::SubjectKind& kind() const { return *kind_; }

  /// A stepping round takes any `turns` that it is given.
  RoundResult run(const Setting& setting, std::span<const Turn> turns = {});
  /// Destroys the last object, since that can crash or hang too.
  RoundResult retire();

  /// The last round's.
  [[nodiscard]] const History& history() const { return history_; }
  /// Those that it made, if it was stepped; and, if they were given, their places.
  [[nodiscard]] std::vector<Turn> turns() const;
  std::vector<Step> trace();

  std::vector<Step> effects();
  [[nodiscard]] std::uint64_t private_memory() const { return worker_.private_memory(); }
  [[nodiscard]] const stress::Findings& findings() const { return worker_.shared().findings; }
  [[nodiscard]] std::string named_memory() const { return worker_.named_memory(); }
  [[nodiscard]] ClockReport clock_report() const { return skew_tracker_.report(); }

 private:
  RoundResult run_and_judge(const Setting& setting);
  RoundResult submit(const supervision::Request& request);
  void judge_real_time(RoundResult& result);
  void add_places(RoundResult& result);
  void judge_in_worker(Stamp skew);

  bool logical_only_;
  Seconds hang_timeout_;
  std::function<bool()> go_on_;
  SkewTracker skew_tracker_;
  supervision::Worker worker_;
  SubjectInfo subject_;
  std::unique_ptr<kinds::SubjectKind> kind_ = kinds::kind_of(subject_);
  SourceLines lines_;
  Setting last_;
  History history_;
  bool has_read_again_ = false;  // Kept only for a subject with several writers.
};

}  // namespace bhat::run
