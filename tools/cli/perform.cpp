#include "cli/perform.hpp"

#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/result_json.hpp>

#include "catalog/subject_source.hpp"

namespace bhat::cli {
namespace {

using campaign::Delivery;
using campaign::Job;
using campaign::Status;

SubjectSource source_of(const campaign::Entry& entry, std::vector<std::uint32_t> payloads) {
  SubjectSource source{entry.subject, entry.build};
  source.build.payloads = std::move(payloads);
  return source;
}

Delivery torture_cell(const Job& job) {
  const campaign::Subject& subject = *job.subject;
  RunOptions options = subject.options;
  options.time = job.time;
  options.seed = job.seed;
  options.placements = job.placements;
  RunResult result =
      torture(subject.loader, options, [&](const RunResult&, const History&) { return job.go_on(); });
  result.subject.name = subject.name;

  Json json = to_json(result);
  Delivery delivery{campaign::harvest_run(json, job.cell, subject.expect)};
  if (!result.failure) return delivery;
  json["source"] = to_json(source_of(subject, subject.build.payloads));
  delivery.result = std::move(json);
  if (count_operations(result.failure->history) > 0) delivery.history = std::move(result.failure->history);
  return delivery;
}

}  // namespace

Engines::Engines(const campaign::Config& config) : bench_(config.bench) {
  for (campaign::Entry entry : config.entries) {
    try {
      entry.build.payloads = entry.options.payloads;
      const std::filesystem::path library = library_of(source_of(entry, entry.build.payloads));
      digests_ += campaign::digest(read_file(library));
      const Loader loader = library_loader(library, entry.build.payloads);
      subjects_.push_back(campaign::fit(entry, loader, inspect(loader)));
      if (!entry.bench) continue;
      const Loader timed = load_subject(source_of(entry, bench_.payloads));
      contenders_.push_back({subjects_.back().name, timed, inspect(timed), entry.options.hang_timeout});
    } catch (const Error& error) {
      throw Error("{}: {}", entry.place, error.what());
    }
  }
}

Delivery Engines::operator()(const Job& job) const {
  return job.cell.engine == campaign::Engine::bench ? benchmark(job) : torture_cell(job);
}

Delivery Engines::benchmark(const Job& job) const {
  const auto start = std::chrono::steady_clock::now();
  bench::SuiteResult result =
      bench::run_suite(contenders_, {job.time, bench_.repetitions, bench_.payloads, bench_.readers,
                                     job.placements, [&](double /*done*/) { return job.go_on(); }});
  campaign::Harvest harvest{.cells = {job.cell}, .benchmarks = std::move(result.benchmarks)};
  campaign::Cell& cell = harvest.cells[0];
  cell.seconds = rounded(Seconds(std::chrono::steady_clock::now() - start).count());
  cell.status = result.interrupted ? Status::not_run : Status::holds;
  for (const auto& [subject, verdict] : result.casualties) {
    const Json json = to_json(verdict);
    cell.status =
        std::max(cell.status, verdict.violation() != nullptr ? Status::violated : Status::inconclusive);
    cell.note = subject + " did not last";
    if (verdict.violation() == nullptr) continue;
    cell.kind = json["kind"];
    harvest.violations.push_back({.subject = subject,
                                  .engine = campaign::Engine::bench,
                                  .kind = cell.kind,
                                  .setting = "a benchmark on " + cell.placement,
                                  .witness = json["witness"]});
  }
  return {std::move(harvest)};
}

}  // namespace bhat::cli
