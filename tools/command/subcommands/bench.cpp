#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/internal/campaign/plan.hpp>
#include <bhat/result_json.hpp>
#include <bhat/witness_text.hpp>

#include <fmt/format.h>

#include "command/bench_suite/suite.hpp"
#include "command/reports/bench_text.hpp"
#include "command/subcommands/commands.hpp"
#include "command/subcommands/console.hpp"
#include "command/subcommands/run_files.hpp"
#include "command/subcommands/subject_source.hpp"

namespace bhat::cli {
namespace {

std::vector<bench::TimedSubject> contenders_of(const RunArguments& run) {
  std::vector<bench::TimedSubject> timed_subjects;
  for (const std::string& word : run.subjects) {
    const LoadedSubject loaded = load_to_run({word, run.build}, run.options);
    if (!can_be_timed(loaded.subject))
      throw Error("{} is not an ACM or a queue, and only those can be benchmarked", word);
    // Two versions of one file have one name.
    const bool taken =
        std::ranges::count(timed_subjects, loaded.subject.name, &bench::TimedSubject::name) > 0;
    if (taken && std::ranges::count(run.subjects, word) > 1) throw Error("{} is named twice", word);
    timed_subjects.push_back({taken ? fmt::format("{} ({})", loaded.subject.name, word) : loaded.subject.name,
                              loaded.loader, loaded.subject, run.options.hang_timeout});
  }
  return timed_subjects;
}

std::vector<Placement> placements_to_bench(const Topology& topology, const BenchArguments& arguments) {
  const std::vector<Placement> offered = usable_placements(topology, arguments.run.options.cpus);
  for (const std::string& name : arguments.placements) {
    if (campaign::bench_placements(offered, {&name, 1}).empty())
      throw Error("this machine has no {} placement; `bhat probe` shows those that it has", name);
  }
  return campaign::bench_placements(offered, arguments.placements);
}

// A benchmark checks no value, so `holds` says only that it ran to its end.
Verdict verdict_of(const bench::SuiteResult& result) {
  if (!result.lost.empty()) return result.lost[0].verdict;
  return result.interrupted ? Verdict::inconclusive("the benchmark was interrupted") : Verdict::holds();
}

std::string as_text(const bench::SuiteResult& result, const std::filesystem::path& file) {
  std::string text;
  for (const auto& [subject, verdict] : result.lost)
    text += fmt::format("{}: {}\n{}", subject, painted(verdict), draw(verdict));
  if (result.benchmarks.empty())
    return text + (result.interrupted ? "Interrupted, so there are no figures.\n" : "");
  return text +
         fmt::format(
             "{}\nLatency in ns, stamps included: p50 / p99 / p99.9 / max\n{}\nMedians of {}. Saved as {}\n",
             tabulate(reports::throughput_rows(result.benchmarks), reports::kBenchAlignment, ""),
             tabulate(reports::latency_rows(result.benchmarks), reports::kBenchAlignment, ""),
             show_count(result.benchmarks[0].repetitions.size(), "interleaved repetition"), file.string());
}

}  // namespace

int benchmark(const BenchArguments& arguments) {
  const RunArguments& run = arguments.run;
  const std::vector<bench::TimedSubject> timed_subjects = contenders_of(run);
  const Topology topology = Topology::discover();
  bench::SuiteOptions options{run.options.time * static_cast<double>(timed_subjects.size()),
                              arguments.repetitions, run.options.payloads, run.options.readers,
                              placements_to_bench(topology, arguments)};
  make_folder(run.out);
  std::optional<AtomicFile> google;
  if (!arguments.google_json.empty()) google.emplace(arguments.google_json);
  catch_interrupts();

  const auto started = std::chrono::system_clock::now();
  const LatencyMap map = measure_latency_map(topology);
  const bench::SuiteResult result = [&] {
    ProgressLine line;
    options.go_on = [&](double done) {
      if (line.due()) line.show(fmt::format("benchmarking: {:.0f}%", 100 * done));
      return !interrupted();
    };
    return bench::run_suite(timed_subjects, options);
  }();

  const Verdict verdict = verdict_of(result);
  Json json{{"format", "bhat-bench"}, {"version", kBenchVersion}};
  json.update(to_json(verdict));
  json["casualties"] = Json::array();
  for (const auto& [subject, why] : result.lost) {
    json["casualties"].emplace_back(Json{{"subject", subject}}).update(to_json(why));
    if (arguments.google_json == "-") log_error(fmt::format("{}: {}", subject, headline(why)));
  }
  json.update({{"started", show_time(started)},
               {"elapsed_seconds", Seconds(std::chrono::system_clock::now() - started).count()},
               {"machine", to_json(identify_machine(topology))},
               {"latency_map", to_json(map)},
               {"benchmarks", result.benchmarks}});
  const std::filesystem::path file = RunFiles(run.out, "bench").result();
  if (!result.interrupted) write_file(file, to_text(json));
  if (google && !result.benchmarks.empty()) {
    google->write(result.google_json);
    google->commit();
  }
  if (arguments.google_json != "-") print(run.json ? to_text(json) : as_text(result, file));
  return exit_status(verdict.outcome());
}

}  // namespace bhat::cli
