// Benchmarks of several subjects, repeated and interleaved by Google Benchmark.
#pragma once

#include <bhat/internal/benchmark.hpp>
#include <bhat/torture.hpp>

namespace bhat::bench {

struct TimedSubject {
  std::string name;
  Loader loader;
  SubjectInfo info;
  Seconds hang_timeout{2};
};

struct SuiteOptions {
  Seconds time{};  ///< For all of it.
  int repetitions = 20;
  std::vector<std::uint32_t> payloads;  ///< Each subject runs its nearest. Empty for 16, 128 and 1024.
  std::vector<int> readers;             ///< Those that a subject takes. Empty for 1.
  std::vector<Placement> placements;
  /// Called between rounds with the fraction done. Returning false ends the suite with no figures.
  std::function<bool(double done)> go_on;
};

struct LostSubject {
  std::string subject;
  Verdict verdict;
};

struct SuiteResult {
  std::vector<Benchmark> benchmarks;
  std::string google_json;
  std::vector<LostSubject> lost;  ///< They crashed or hung, and the others were run without them.
  bool interrupted = false;
};

SuiteResult run_suite(std::vector<TimedSubject> timed_subjects, const SuiteOptions& options);

}  // namespace bhat::bench
