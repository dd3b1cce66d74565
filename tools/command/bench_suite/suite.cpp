#include "command/bench_suite/suite.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <cmath>
#include <deque>
#include <set>
#include <sstream>

#include "command/bench_suite/repetition.hpp"

namespace bhat::bench {
namespace {

using std::chrono::steady_clock;

struct Stopped {};

struct Case {
  const TimedSubject& timed;
  Setting setting;
  Benchmark benchmark;
  std::vector<LatencyCurves> curves;
};

std::set<std::uint32_t> nearest_payloads(const SubjectInfo& info, std::vector<std::uint32_t> wanted) {
  if (wanted.empty()) wanted = {16, 128, 1024};
  std::set<std::uint32_t> sizes;
  for (const double size : wanted)
    sizes.insert(std::ranges::min(info.payloads, {},
                                  [&](std::uint32_t own) { return std::abs(std::log(own / size)); }));
  return sizes;
}

std::set<int> reader_counts(const SubjectInfo& info, const std::vector<int>& wanted) {
  std::set<int> counts;
  for (const int count : wanted) counts.insert(std::min(count, info.traits.max_readers));
  return counts.empty() ? std::set{1} : counts;
}

void report_to(benchmark::State& state, const Measured& measured, int readers) {
  const Repetition& figures = measured.figures;
  state.SetIterationTime((figures.write_ns + figures.read_ns) / 2 / 1e9);
  state.counters["writes_per_second"] = per_second(figures.write_ns);
  state.counters["reads_per_second"] = readers * per_second(figures.read_ns);
  for (const auto& [name, figure] : kFigures) state.counters[name] = figures.*figure;
}

class Suite {
 public:
  Suite(std::span<const TimedSubject> timed_subjects, const SuiteOptions& options,
        steady_clock::time_point deadline)
      : options_(options), deadline_(deadline) {
    for (const TimedSubject& timed : timed_subjects) {
      for (const Placement& placement : options.placements) add_cases(timed, placement);
    }
  }
  Suite(const Suite&) = delete;
  Suite& operator=(const Suite&) = delete;
  ~Suite() { benchmark::ClearRegisteredBenchmarks(); }

  /// Whose round it is, or was last.
  [[nodiscard]] const std::string& current() const { return current_; }

  void run(SuiteResult& result) {
    // Google Benchmark keeps the program's name by its address.
    static std::string program = "bhat";
    std::string interleave = "--benchmark_enable_random_interleaving=true";
    std::string unfiltered = "--benchmark_filter=all";
    std::array words{program.data(), interleave.data(), unfiltered.data()};
    int count = words.size();
    benchmark::Initialize(&count, words.data());

    std::ostringstream text;
    benchmark::JSONReporter reporter;
    reporter.SetOutputStream(&text);
    benchmark::RunSpecifiedBenchmarks(&reporter);
    result.google_json = text.str();
    for (Case& one : cases_) {
      one.benchmark.latency = sum_up(one.curves);
      result.benchmarks.push_back(one.benchmark);
    }
  }

 private:
  void add_cases(const TimedSubject& timed, const Placement& placement) {
    for (const std::uint32_t payload : nearest_payloads(timed.info, options_.payloads)) {
      for (const int readers : reader_counts(timed.info, options_.readers)) {
        Case& one = cases_.emplace_back(
            Case{timed,
                 {.payload = payload, .readers = readers, .pinned = !placement.cpus.empty()},
                 {timed.name, payload, placement.name, readers, timed.info.compiler, timed.info.flags}});
        std::ranges::copy(assign_cpus(placement, readers), one.setting.cpus.begin());
        const std::string name =
            fmt::format("{}/{}/payload:{}/readers:{}", timed.name, placement.name, payload, readers);
        benchmark::RegisterBenchmark(name.c_str(),
                                     [this, &one](benchmark::State& state) { repeat(state, one); })
            ->Iterations(1)
            ->UseManualTime()
            ->Repetitions(options_.repetitions);
      }
    }
  }

  void repeat(benchmark::State& state, Case& one) {
    current_ = one.benchmark.subject;
    const std::size_t total = cases_.size() * options_.repetitions;
    // A process of its own each time. Some layouts are slower for as long as they last, and repetitions that
    // shared one would agree with each other, but not with tomorrow's.
    SubjectTimer timer(one.timed.loader, topology_, one.timed.hang_timeout);
    auto turn_began = steady_clock::now();
    const auto end = turn_began + (deadline_ - turn_began) / static_cast<long>(total - done_);
    const auto go_on = [&] {
      if (options_.go_on && !options_.go_on(static_cast<double>(done_) / static_cast<double>(total)))
        throw Stopped{};
      const auto now = steady_clock::now();
      return now + (now - std::exchange(turn_began, now)) / 2 < end;
    };
    while (state.KeepRunning()) {
      const Measured measured = measure_repetition(timer, reference_, topology_, one.setting, go_on);
      one.benchmark.repetitions.push_back(measured.figures);
      one.curves.push_back(measured.curves);
      report_to(state, measured, one.setting.readers);
    }
    ++done_;
  }

  const SuiteOptions& options_;
  steady_clock::time_point deadline_;
  Topology topology_ = Topology::discover();
  SubjectTimer reference_{reference_loader(), topology_, Seconds{60}};
  std::deque<Case> cases_;
  std::size_t done_ = 0;
  std::string current_;
};

}  // namespace

SuiteResult run_suite(std::vector<TimedSubject> timed_subjects, const SuiteOptions& options) {
  const auto time = std::chrono::duration_cast<steady_clock::duration>(options.time);
  auto deadline = steady_clock::now() + time;
  SuiteResult result;
  while (!timed_subjects.empty()) {
    Suite suite(timed_subjects, options, deadline);
    try {
      suite.run(result);
      break;
    } catch (const SubjectLost& loss) {
      deadline = std::max(deadline, steady_clock::now() + time / 2);  // The others start again.
      result.lost.push_back({suite.current(), loss.verdict});
      std::erase_if(timed_subjects, [&](const TimedSubject& timed) { return timed.name == suite.current(); });
    } catch (const Stopped&) {
      result.interrupted = true;
      break;
    }
  }
  return result;
}

}  // namespace bhat::bench
