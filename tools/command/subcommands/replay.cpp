#include <bhat/error.hpp>
#include <bhat/replay.hpp>
#include <bhat/result_json.hpp>
#include <bhat/result_text.hpp>
#include <bhat/witness_text.hpp>

#include <fmt/format.h>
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

int replay_steps(const Json& json, const ReplayArguments& arguments) {
  require_version(json, "bhat-explore", kExploreVersion);
  const SubjectSource source = explorable(source_from_json(json.at("source")));
  return exit_status(show_exploration(replay_exploration(library_of(source), json), arguments.json));
}

int replay_setting(Recorded recorded, const ReplayArguments& arguments) {
  recorded.options.time = arguments.time;
  Setting& setting = recorded.setting;
  if (!arguments.cpus.empty()) {
    setting.pinned = true;
    std::ranges::copy(assign_cpus(place_on(Topology::discover(), arguments.cpus), setting.readers),
                      setting.cpus.begin());
  }
  const Loader loader = load_subject(recorded.source);
  catch_interrupts();
  const ReplayResult result = bhat::replay(loader, setting, recorded.options, [] { return !interrupted(); });

  std::uint64_t recurred = 0;
  Json kinds = Json::object();
  std::vector<std::string> counts;
  for (const auto& [kind, count] : result.violations) {
    recurred += count;
    kinds[std::string(name(kind))] = count;
    counts.push_back(fmt::format("{} {}", count, name(kind)));
  }
  if (arguments.json) {
    Json json{{"format", "bhat-replay"}, {"version", 1}, {"subject", recorded.name}};
    json.update(to_json(result.verdict));
    json.update({{"setting", to_json(setting)},
                 {"rounds", result.rounds},
                 {"recurred", recurred},
                 {"kinds", kinds},
                 {"elapsed_seconds", result.elapsed.count()}});
    print(to_text(json));
  } else {
    std::vector<Row> rows{{"setting", describe(setting)},
                          {"recurred", fmt::format("in {} of {} rounds, in {}", recurred, result.rounds,
                                                   show_seconds(result.elapsed.count()))}};
    if (recurred > 0) rows.push_back({"kinds", fmt::to_string(fmt::join(counts, ", "))});
    print(fmt::format("{}: {}\n{}{}", recorded.name, painted(result.verdict), draw(result.verdict),
                      tabulate(rows, "ll")));
  }
  return exit_status(result.verdict.outcome());
}

}  // namespace

int replay(const ReplayArguments& arguments) try {
  const Json json = read_json(arguments.result);
  const std::string format = json.is_object() ? json.value("format", "") : "";
  if (format != "bhat-run" && format != "bhat-explore")
    throw Error("it is not a result of `bhat run` or `bhat explore`");
  if (!json.contains("failure")) throw Error("it has no violation, so there is nothing to replay");
  return format == "bhat-run" ? replay_setting(recorded_in(json), arguments) : replay_steps(json, arguments);
} catch (const Json::exception& error) {
  throw Error("{}: it is not a whole result: {}", arguments.result.string(), explain(error));
} catch (const Error& error) {
  throw Error("{}: {}", arguments.result.string(), error.what());
}

}  // namespace bhat::cli
