#include <bhat/error.hpp>
#include <bhat/replay.hpp>
#include <bhat/result_json.hpp>
#include <bhat/result_text.hpp>
#include <bhat/witness_text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "command/subcommands/commands.hpp"
#include "command/subcommands/console.hpp"
#include "command/subcommands/subject_source.hpp"

namespace bhat::cli {
namespace {

struct Recorded {
  std::string name;
  SubjectSource source;
  Setting setting;
  RunOptions options;
};

Recorded recorded_in(const Json& json) {
  require_version(json, "bhat-run", kResultVersion);
  const Json& failure = json["failure"];
  return {json.at("subject").at("name").get<std::string>(),
          source_from_json(json.at("source")),
          setting_from_json(failure.at("setting")),
          {.logical_clock = failure.at("logical_clock").get<bool>(),
           .hang_timeout = Seconds{failure.at("hang_timeout_seconds").get<double>()}}};
}

Json replay_json(const std::string& subject, const Setting& setting, const ReplayResult& result) {
  std::uint64_t recurred = 0;
  Json kinds = Json::object();
  for (const auto& [kind, count] : result.violations) {
    recurred += count;
    kinds[std::string(name(kind))] = count;
  }
  Json json{{"format", "bhat-replay"}, {"version", 1}, {"subject", subject}};
  json.update(to_json(result.verdict));
  json.update({{"setting", to_json(setting)},
               {"rounds", result.rounds},
               {"recurred", recurred},
               {"kinds", kinds},
               {"elapsed_seconds", result.elapsed.count()}});
  return json;
}

int replay_steps(const Json& json, const ReplayArguments& arguments) {
  require_version(json, "bhat-explore", kExploreVersion);
  const SubjectSource source = explorable(source_from_json(json.at("source")));
  return exit_status(show_exploration(replay_exploration(library_of(source), json), arguments.json));
}

std::string saved_by(const Json& json) {
  return json["failure"].value("schedule", Json::object()).value("by", "");
}

int replay_schedule(const Json& json, const ReplayArguments& arguments) {
  const Recorded recorded = recorded_in(json);
  if (saved_by(json).empty()) throw Error("it has no schedule; leave out --schedule to run its setting");
  const Json& saved = json["failure"]["schedule"];
  if (saved_by(json) == "explore") return replay_steps(saved.at("exploration"), arguments);

  const Schedule schedule = schedule_from_json(saved);
  const Loader loader = load_subject(recorded.source);
  const auto start = std::chrono::steady_clock::now();
  const auto [verdict, trace] = follow(loader, schedule);
  const bool recurred = verdict.violation() != nullptr;
  ReplayResult result{.rounds = 1, .elapsed = std::chrono::steady_clock::now() - start, .verdict = verdict};
  if (recurred) result.violations[verdict.violation()->kind] = 1;
  Json report = replay_json(recorded.name, schedule.setting, result);
  report["trace"] = to_json(trace);
  print(arguments.json
            ? to_text(report)
            : fmt::format("{}: {}\n{}{}", recorded.name, painted(verdict), draw(verdict), draw(trace)));
  return exit_status(verdict.outcome());
}

int replay_setting(const Json& json, const ReplayArguments& arguments) {
  Recorded recorded = recorded_in(json);
  recorded.options.time = arguments.time;
  Setting& setting = recorded.setting;
  if (!arguments.cpus.empty()) {
    setting.pinned = true;
    std::ranges::copy(assign_cpus(place_on(Topology::discover(), arguments.cpus), threads(setting) - 1),
                      setting.cpus.begin());
  }
  const Loader loader = load_subject(recorded.source);
  catch_interrupts();
  const ReplayResult result = bhat::replay(loader, setting, recorded.options, [] { return !interrupted(); });
  // With --cpus, the question is whether those CPUs show it.
  if (result.violations.empty() && arguments.cpus.empty() && !interrupted() && saved_by(json) == "stepping")
    return replay_schedule(json, arguments);

  const Json report = replay_json(recorded.name, setting, result);
  std::vector<std::string> counts;
  for (const auto& [kind, count] : result.violations)
    counts.push_back(fmt::format("{} {}", count, name(kind)));
  std::vector<Row> rows{{"setting", describe(setting)},
                        {"recurred", fmt::format("in {} of {} rounds, in {}", report["recurred"].dump(),
                                                 result.rounds, show_seconds(result.elapsed.count()))}};
  if (!counts.empty()) rows.push_back({"kinds", fmt::to_string(fmt::join(counts, ", "))});
  print(arguments.json ? to_text(report)
                       : fmt::format("{}: {}\n{}{}", recorded.name, painted(result.verdict),
                                     draw(result.verdict), tabulate(rows, "ll")));
  return exit_status(result.verdict.outcome());
}

}  // namespace

int replay(const ReplayArguments& arguments) try {
  const Json json = read_json(arguments.result);
  const std::string format = json.is_object() ? json.value("format", "") : "";
  if (format != "bhat-run" && format != "bhat-explore")
    throw Error("it is not a result of `bhat run` or `bhat explore`");
  if (!json.contains("failure")) throw Error("it has no violation, so there is nothing to replay");
  if (format == "bhat-explore") return replay_steps(json, arguments);
  return arguments.only_schedule ? replay_schedule(json, arguments) : replay_setting(json, arguments);
} catch (const Json::exception& error) {
  throw Error("{}: it is not a whole result: {}", arguments.result.string(), explain(error));
} catch (const Error& error) {
  throw Error("{}: {}", arguments.result.string(), error.what());
}

}  // namespace bhat::cli
