#include "command/reports/result_file.hpp"

#include <bhat/error.hpp>
#include <bhat/explore.hpp>
#include <bhat/result_json.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

#include "catalog/builtins.hpp"

namespace bhat::reports {
namespace {

Night lone_night(const Json& json, std::string series) {
  Night night{.series = std::move(series)};
  night.started = read_time(json.at("started"));
  night.state = campaign::State::finished;
  night.elapsed_seconds = json.at("elapsed_seconds");
  night.machine = machine_from_json(json.at("machine"));
  return night;
}

// Only the same file, at the same payloads, can take a lone result's place.
Night lone_result(const Json& json, const std::filesystem::path& file, campaign::Engine engine) {
  const campaign::Cell cell{.engine = engine,
                            .subject = json.at("subject").at("name"),
                            .placement = json.value("placement", std::string(kAllPlacements))};
  const Json source = json.value("source", Json::object());
  const Builtin* builtin = find_builtin(source.value("subject", ""));
  Night night =
      lone_night(json, fmt::format("{}/{}/{}/{}/{}", name(engine), cell.subject, cell.placement,
                                   source.value("subject", ""), source.value("payloads", Json()).dump()));
  night.seed = json.at("seed");
  add(night, (engine == campaign::Engine::run ? campaign::results_of_run : campaign::results_of_exploration)(
                 json, cell, builtin != nullptr && builtin->fault ? "violated" : "holds"));
  for (campaign::Finding& finding : night.violations) finding.result = file;
  return night;
}

Night from_exploration(const Json& json, const std::filesystem::path& file) {
  require_version(json, "bhat-explore", kExploreVersion);
  return lone_result(json, file, campaign::Engine::explore);
}

Night from_run(const Json& json, const std::filesystem::path& file) {
  require_version(json, "bhat-run", kResultVersion);
  Night night = lone_result(json, file, campaign::Engine::run);
  if (const Json& pairs = json.at("clock").at("pairs"); !pairs.empty()) {
    const int ns = pairs.at(0).at("latency_ns");
    night.latency_map = latency_map_from_json({{"cpus", pairs[0].at("cpus")}, {"ns", {{0, ns}, {ns, 0}}}});
  }
  return night;
}

Night from_bench(const Json& json) {
  require_version(json, "bhat-bench", kBenchVersion);
  Night night = lone_night(json, "bench");
  night.latency_map = latency_map_from_json(json.at("latency_map"));
  json.at("benchmarks").get_to(night.benchmarks);
  std::set<std::string> subjects;
  for (const Benchmark& benchmark : night.benchmarks) subjects.insert(benchmark.subject);
  for (const Json& lost : json.at("casualties")) {
    night.cells.resize(1, {.engine = campaign::Engine::bench, .placement = std::string(kAllPlacements)});
    campaign::add_lost_subject(night, *subjects.insert(lost.at("subject")).first, lost);
  }
  for (const std::string& subject : subjects) night.series += '/' + subject;
  return night;
}

Night from_campaign(const Json& json, const std::filesystem::path& file) {
  Night night{campaign::record_from_json(json)};
  night.series = "campaign/" + night.name;
  for (campaign::Finding& finding : night.violations) {
    if (!finding.result.empty()) finding.result = file.parent_path() / finding.result;
  }
  return night;
}

std::vector<Night> nights_in(const Json& json, const std::filesystem::path& file, bool asked_for) {
  if (!json.is_object()) throw Error("it is not a result of bhat");
  const std::string format = json.value("format", "");
  if (format == "bhat-campaign") return {from_campaign(json, file)};
  if (format == "bhat-bench") return {from_bench(json)};
  if (json.contains("cell") && !asked_for) return {};
  if (format == "bhat-run") return {from_run(json, file)};
  if (format == "bhat-explore") return {from_exploration(json, file)};
  for (const char* other : {"index", "compare", "probe", "list", "check", "replay"}) {
    if (format == fmt::format("bhat-{}", other)) return {};
  }
  if (format.starts_with("bhat-")) throw Error("this bhat does not read the format {}", printable(format));
  if (json.contains("context") && json.contains("benchmarks")) return {};  // Google Benchmark's.
  if (!json.contains("results")) throw Error("it is not a result of bhat");
  std::vector<Night> nights;
  for (const Json& one : json["results"])
    std::ranges::move(nights_in(one, file, asked_for), std::back_inserter(nights));
  // Only a result's own file can be replayed.
  for (Night& night : nights) {
    for (campaign::Finding& finding : night.violations) finding.result.clear();
  }
  return nights;
}

}  // namespace

std::vector<Night> read_result_file(const std::filesystem::path& file, bool asked_for) try {
  std::vector<Night> nights = nights_in(read_json(file), file, asked_for);
  for (Night& night : nights) {
    night.began = *parse_time(night.started);
    night.ended =
        night.began + std::chrono::seconds(std::lround(std::clamp(night.elapsed_seconds, 0.0, 1e8)));
    name_host(night, night.machine.host);
    for (campaign::Cell& cell : night.cells) {
      if (cell.host.empty()) cell.host = night.machine.host;  // It has yet to run.
    }
    for (const campaign::Finding& finding : night.violations) {
      if (!finding.witness.at("sentence").is_string() || !finding.witness.at("operations").is_array() ||
          !finding.trace.is_array() || !finding.places.is_array())
        throw Error("the witness of {} is damaged", finding.subject);
    }
  }
  return nights;
} catch (const Json::exception& error) {
  throw Error("{}", explain(error));
}

}  // namespace bhat::reports
