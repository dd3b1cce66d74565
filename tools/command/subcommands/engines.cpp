#include "command/subcommands/engines.hpp"

#include <bhat/digest.hpp>
#include <bhat/error.hpp>
#include <bhat/explore.hpp>
#include <bhat/files.hpp>
#include <bhat/result_json.hpp>

#include "command/subcommands/subject_source.hpp"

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
  for (const campaign::Entry& entry : config.entries) {
    try {
      load(entry);
    } catch (const Error& error) {
      throw Error("{}: {}", entry.place, error.what());
    }
  }
  first_build_ = build();
}

void Engines::load(campaign::Entry entry) {
  const auto loader_of = [&](const std::vector<std::uint32_t>& payloads) {
    return library_loader(libraries_.emplace_back(library_of(source_of(entry, payloads))), payloads);
  };
  entry.build.payloads = entry.options.payloads;
  const Loader loader = loader_of(entry.build.payloads);
  const std::string name = subjects_.emplace_back(campaign::fit(entry, loader, inspect(loader))).name;
  if (entry.explore)
    explorable_[name] = libraries_.emplace_back(library_of(explorable(source_of(entry, {}))));
  if (!entry.bench) return;
  const Loader timed = loader_of(bench_.payloads);
  contenders_.push_back({name, timed, inspect(timed), entry.options.hang_timeout});
}

std::string Engines::build() const {
  std::string so_far;
  for (const std::filesystem::path& library : libraries_) so_far = digest(so_far.append(read_file(library)));
  return so_far;
}

Delivery Engines::operator()(const Job& job) const {
  const campaign::Engine engine = job.cell.engine;
  Delivery delivery = engine == campaign::Engine::bench     ? benchmark(job)
                      : engine == campaign::Engine::explore ? explore_cell(job)
                                                            : torture_cell(job);
  if (build() != first_build_) throw Error("a subject's library was replaced during the campaign");
  return delivery;
}

Delivery Engines::explore_cell(const Job& job) const {
  const campaign::Subject& subject = *job.subject;
  // The bounds that a pass needs may overrun a short share, and later cells make up for it.
  Json json = bhat::explore(explorable_.at(subject.name),
                            {.limit = std::max(job.time, Seconds{60}),
                             .time = job.time,
                             .seed = job.seed,
                             .go_on = job.go_on,
                             .races = subject.relaxes_races ? Races::relaxed : Races::report});
  json["subject"]["name"] = subject.name;
  json["source"] = to_json(explorable(source_of(subject, {})));
  Delivery delivery{campaign::harvest_exploration(json, job.cell, subject.expect)};
  if (json.contains("failure")) delivery.result = std::move(json);
  return delivery;
}

Delivery Engines::benchmark(const Job& job) const {
  const auto start = std::chrono::steady_clock::now();
  bench::SuiteResult result =
      bench::run_suite(contenders_, {job.time, bench_.repetitions, bench_.payloads, bench_.readers,
                                     job.placements, [&](double /*done*/) { return job.go_on(); }});
  campaign::Harvest harvest{.cells = {job.cell}, .benchmarks = std::move(result.benchmarks)};
  campaign::Cell& cell = harvest.cells[0];
  cell.seconds = rounded(Seconds(std::chrono::steady_clock::now() - start).count());
  if (result.interrupted) return {std::move(harvest)};
  cell.status = Status::holds;
  for (const auto& [subject, verdict] : result.casualties)
    campaign::add_casualty(harvest, subject, to_json(verdict));
  return {std::move(harvest)};
}

}  // namespace bhat::cli
