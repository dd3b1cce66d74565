// The harness's front door: run a subject in rounds, check each, and say what was covered.
#pragma once

#include <bhat/clock.hpp>
#include <bhat/death.hpp>
#include <bhat/loader.hpp>
#include <bhat/machine.hpp>
#include <bhat/placement.hpp>
#include <bhat/quantities.hpp>
#include <bhat/setting.hpp>
#include <bhat/tally.hpp>
#include <bhat/verdict.hpp>

#include <chrono>
#include <functional>
#include <map>
#include <optional>

namespace bhat {

inline constexpr int kMostJobs = 8192;

/// Whatever is left empty is rotated through.
struct RunOptions {
  Seconds time{10};
  std::vector<int> cpus;              ///< The writer's, then the readers'.
  std::vector<Placement> placements;  ///< To rotate through, on just their CPUs.
  std::vector<int> readers;
  std::vector<std::uint32_t> payloads;
  std::vector<Stress> stresses;
  std::uint64_t seed = 0;
  bool logical_clock = false;
  Seconds hang_timeout{2};

  // With neither `cpus` nor `placements`, a run goes round all the CPUs that it may use.
  int jobs = 1;                              ///< The most copies of the subject side by side.
  std::vector<std::string> placement_names;  ///< Some of those that the machine offers.
  std::vector<std::string> spare_names;      ///< For the cores that those leave idle; by default, the same.

  /// Asked while a round is stuck, from any thread. Returning false ends the run early.
  std::function<bool()> go_on;

  /// After a wrong value, for finding a schedule that shows it. It is beyond `time`.
  Seconds schedule_time{2};
  bool ages_far = true;         ///< Most of `time` may go to taking one object past 2^32 writes.
  bool ends_when_aged = false;  ///< The run is over once one has got there.
  std::vector<int> writers{};   ///< Or producers, as `readers` are consumers.
};

struct PairBound {
  int first = 0;
  int second = 0;
  Stamp skew = 0;         ///< The widest bound that a round was allowed, in ticks.
  double latency_ns = 0;  ///< The median of the measurements.
};

struct ClockReport {
  std::vector<PairBound> pairs;
  std::uint64_t logical_rounds = 0;
  std::string logical_reason;  ///< Why the first of those could not use the CPUs' counters.
};

/// One row of evidence: what a thread does, and where in the source.
struct Step {
  std::string thread;
  std::string what;
  std::string where;
  std::string note;
};

/// A stepping round that comes out the same way every time.
struct Schedule {
  Setting setting;
  std::vector<Turn> turns;
};

/// As against a crash, a hang or a broken claim.
inline bool is_wrong_value(Kind kind) { return kind <= Kind::inversion || kind == Kind::not_linearizable; }

struct Failure {
  Setting setting;
  std::string placement;
  History history;  ///< The round's, or as much as there was.
  std::optional<Death> death;
  bool logical_clock = false;
  Seconds hang_timeout{};
  Seconds detected{};  ///< When the run first saw any violation.

  std::vector<Step> places;  ///< Where its threads stood.
  std::optional<Schedule> schedule;
  std::vector<Step> trace;  ///< The schedule's steps, and what they come to.
  std::string schedule_sentence;
  std::string why_no_schedule;  ///< What it suggests, if one was looked for and not found.
};

struct RunResult {
  SubjectInfo subject;
  Machine machine;
  std::string placement;  ///< The one that it was given, or kAllPlacements.
  Verdict verdict;
  std::optional<Failure> failure;  ///< The round that the violation came from.
  std::uint64_t seed = 0;
  std::chrono::system_clock::time_point started;
  Seconds elapsed{};
  bool interrupted = false;
  ClockReport clock;

  Tally total;
  std::map<Stress, Tally> by_stress;
  std::map<std::string, Tally> by_placement;
  std::map<std::uint32_t, Tally> by_payload;
  std::map<int, Tally> by_readers;
  Progress writer_progress;
  Progress reader_progress;

  int jobs = 1;
  std::string why_fewer_jobs;  ///< Than the machine has room for.
  std::set<int> writer_cpus;   ///< Those on which a pinned thread took that role.
  std::set<int> reader_cpus;
  CpuTime cpu_time;
  std::string caveat;  ///< What weakens a pass.

  /// Each side that allocates, locks or enters the kernel; the note says by what.
  std::vector<Step> effects;
  std::uint64_t operations_watched = 0;  ///< For those.
  std::vector<std::string> left_out;     ///< What was not tried, and why.
  std::map<int, Tally> by_writers;
};

/// Called after each round that holds. Returning false ends the run early. With several jobs, it is called
/// from their threads, one at a time.
using OnRound = std::function<bool(const RunResult& so_far, const History& round)>;

/// A pass needs reads to have overlapped this many different writes.
inline constexpr std::uint64_t kLeastMeetings = 100;
/// And several writers, producers or consumers to have overlapped each other this often.
inline constexpr std::uint64_t kLeastMeetingsOfPeers = 20;

/// Runs until the first violation or the end of the budget. Throws Error if the options do not fit the
/// subject or the machine.
RunResult torture(const Loader& loader, const RunOptions& options, const OnRound& on_round = {});

/// `torture` in two parts, between which the subject's process waits.
struct PreparedRun {
  SubjectInfo subject;
  std::function<RunResult(const OnRound& on_round)> run;  ///< Once.
};
PreparedRun prepare_torture(const Loader& loader, const RunOptions& options);

/// Throws the Error that `torture` would, if any.
void validate(const SubjectInfo& subject, const RunOptions& options);

/// 0 for a subject that sets its own threads.
int max_readers_of(const SubjectInfo& subject);
/// Whether `bhat bench` takes it.
bool can_be_timed(const SubjectInfo& subject);

/// Loads the subject, and runs none of its operations.
SubjectInfo inspect(const Loader& loader);

}  // namespace bhat
