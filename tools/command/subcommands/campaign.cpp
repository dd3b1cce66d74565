#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/internal/limits.hpp>

#include <fmt/chrono.h>
#include <spdlog/spdlog.h>

#include "catalog/builtins.hpp"
#include "command/reports/archive.hpp"
#include "command/reports/campaign_text.hpp"
#include "command/reports/junit.hpp"
#include "command/subcommands/commands.hpp"
#include "command/subcommands/console.hpp"
#include "command/subcommands/engines.hpp"

namespace bhat::cli {
namespace {

using campaign::Cell;
using campaign::Folder;
using campaign::Plan;
using campaign::Record;

campaign::Config config_of(const CampaignArguments& arguments) {
  std::vector<std::string_view> names;
  for (const Builtin& builtin : builtins()) names.push_back(builtin.name);
  campaign::Config config = campaign::read_config(arguments.config, names);
  if (arguments.time) config.time = *arguments.time;
  config.max_histories = arguments.run.max_histories.value_or(config.max_histories);
  config.jobs = arguments.jobs.value_or(config.jobs);
  if (arguments.topology.empty()) {
    const ProcessLimits limits = read_limits();
    config.explorations =
        static_cast<int>(std::clamp(std::min(limits.cpus, limits.memory / (1 << 30)), 1.0, 1e6));
  }
  if (config.time <= Seconds{0})
    throw Error(R"({}: it has no budget; add a line such as time = "8h", or give --time)",
                arguments.config.string());
  return config;
}

// The saved record in place of `fresh`.
Record resumed(const Folder& folder, Record record, const Record& fresh, const CampaignArguments& arguments) {
  // Another run may have had the folder until now.
  if (record.state == campaign::State::running) record = folder.load();
  // Part of bhat is compiled into each subject, so none is as the first release built it.
  if (record.machine.host.empty() && std::exchange(record.build, fresh.build) != fresh.build)
    record.notes.emplace_back("It began under the first release. Its subjects have been built again since.");
  if (record.config != fresh.config || record.build != fresh.build) {
    throw Error(
        "{} was run with {}, so it cannot be resumed; leave out --resume to start afresh",
        folder.path().string(),
        record.config != fresh.config ? "another version of the config" : "another build of the subjects");
  }
  if (record.state == campaign::State::finished) {
    spdlog::warn("{} started at {} and has finished, so nothing is run now", folder.path().string(),
                 record.started);
    return record;
  }
  if (arguments.time && fresh.budget_seconds != record.budget_seconds) {
    if (fresh.budget_seconds <= record.elapsed_seconds)
      throw Error("--time is for the whole campaign, of which {} are spent",
                  show_seconds(record.elapsed_seconds));
    record.budget_seconds = fresh.budget_seconds;
  }
  for (const std::string& change : reports::differences(record.machine, fresh.machine))
    record.notes.push_back(fmt::format("It was resumed after a change of {}.", change));
  if (record.machine.host.empty()) {
    record.notes.emplace_back("Its earlier cells named no host, and are counted as this one's.");
  } else if (record.machine.host != fresh.machine.host) {
    record.notes.push_back(
        fmt::format("It began on {}. Its CPUs are counted from when it moved.", record.machine.host));
    for (campaign::SubjectRecord& subject : record.subjects) subject.writer_cpus = subject.reader_cpus = {};
    record.latency_map = {};
  }
  rename_placements(record, record.machine.cpus, fresh.machine.cpus);
  record.machine = fresh.machine;
  spdlog::info("resuming {}", folder.path().string());
  return record;
}

int show_plan(const Plan& plan, Record record, bool as_json) {
  const campaign::Forecast forecast = campaign::forecast(plan, record);
  Json json = to_json(record);
  json["core_time_reserved"] = rounded(forecast.reserved);
  print(as_json ? to_text(json) : reports::describe_plan(plan, record, forecast));
  return 0;
}

std::string progress_of(const Record& record) {
  const auto to_do = std::ranges::count(record.cells, campaign::Status::not_run, &Cell::status);
  const double left = to_do > 0 ? std::max(0.0, record.budget_seconds - record.elapsed_seconds) : 0;
  const std::time_t end = std::time(nullptr) + std::lround(left);
  std::tm local{};
  localtime_r(&end, &local);
  return fmt::format("{}/{} cells, {} left, ETA {:%H:%M:%S}", std::ssize(record.cells) - to_do,
                     record.cells.size(), show_seconds(std::round(left)), local);
}

void run_with_progress(const Plan& plan, Record& record, const Folder& folder, const Engines& engines) {
  ProgressLine line;
  const auto go_on = [&](const Record& so_far, const campaign::Wave& wave) {
    if (line.due()) {
      const std::size_t more = wave.assignments.size() - 1;
      line.show(fmt::format("{}: {}{}", progress_of(so_far), printable(wave.assignments[0].cell.id, 80),
                            more > 0 ? fmt::format(" and {} more", more) : ""));
    }
    return !interrupted();
  };
  // A log gets a line for each cell; a terminal, only for those that need attention.
  const auto on_cell = [&](const Record& so_far, const Cell& cell) {
    const std::string complaint = campaign::complaint(cell, so_far);
    line.wipe();
    if (!complaint.empty()) spdlog::warn("{}", printable(complaint, 400));
    if (!ProgressLine::visible())
      spdlog::info("{}: {} {}", progress_of(so_far), printable(cell.id, 80), name(cell.status));
  };
  try {
    campaign::run_cells(plan, record, folder, std::cref(engines), {go_on, on_cell});
  } catch (const Error& error) {
    throw Error("{}\n  What was saved before is whole, and --resume goes on from there.", error.what());
  }
}

}  // namespace

int run_campaign(const CampaignArguments& arguments) {
  const RunArguments& run = arguments.run;
  const campaign::Config config = config_of(arguments);
  const bool elsewhere = !arguments.topology.empty();
  const Topology topology = elsewhere ? Topology::described(arguments.topology) : Topology::discover();
  const Engines engines(config, elsewhere);
  const Plan plan(config, engines.subjects(), topology.cpus(),
                  elsewhere ? choose_placements(topology.cpus()) : usable_placements(topology));

  Record record = plan.start(arguments.shard);
  record.build = engines.build();
  record.batch = arguments.batch;
  record.seed = run.options.seed;
  record.started = show_time(std::chrono::system_clock::now());
  record.machine = elsewhere ? described_machine(topology) : identify_machine(topology);

  std::optional<Folder> folder;
  Record saved;
  if (const auto last = arguments.resume ? Folder::find(run.out, record, &saved) : ""; !last.empty()) {
    record = resumed(folder.emplace(last), std::move(saved), record, arguments);
  } else if (arguments.resume) {
    spdlog::info("{} has no run of this campaign to resume, so it starts afresh", run.out.string());
  }
  if (arguments.dry_run) return show_plan(plan, record, run.json);
  for (const auto& file : {arguments.junit, arguments.markdown}) {
    if (!file.empty()) make_folder(absolute(file).parent_path());
  }
  catch_interrupts();
  if (record.latency_map.cpus.empty()) record.latency_map = measure_latency_map(topology);
  if (!folder) folder = Folder::create(run.out, record);
  run_with_progress(plan, record, *folder, engines);

  const auto save = [&](const char* name, const std::filesystem::path& copy, const std::string& text) {
    write_file(folder->path() / name, text);
    if (!copy.empty()) write_file(copy, text);
  };
  const reports::Document summary = reports::summarise(record, folder->path());
  save("junit.xml", arguments.junit, reports::as_junit(record));
  save("summary.md", arguments.markdown, summary.as_markdown());
  print(run.json ? to_text(to_json(record)) : summary.as_text());
  return exit_status(outcome_of(status_of(record)));
}

}  // namespace bhat::cli
