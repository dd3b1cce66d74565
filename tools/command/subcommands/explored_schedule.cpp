#include "command/subcommands/explored_schedule.hpp"

#include <bhat/error.hpp>
#include <bhat/explore.hpp>
#include <bhat/result_json.hpp>
#include <bhat/text.hpp>

#include <nlohmann/json.hpp>
#include <spdlog/spdlog.h>

namespace bhat::cli {
namespace {

// An exploration has no clock, and only young objects and small values.
bool is_within_reach(const Setting& failed) {
  return failed.age == 0 && failed.stress != Stress::freezes && failed.payload <= kMostExploredPayload;
}

// Null if it finds none, or the subject cannot be explored.
Json explore_for_a_wrong_value(SubjectSource source, const Setting& failed, const RunOptions& options) try {
  source.build.payloads = {failed.payload > 0 && failed.payload <= 40 ? failed.payload
                                                                      : kExploredPayloads[0]};
  source = explorable(source);
  // Only what this CPU can do explains what it did.
#if defined(__x86_64__)
  const std::vector memories{Memory::sc, Memory::tso};
#else
  const std::vector memories{Memory::sc, Memory::tso, Memory::pso, Memory::cxx};
#endif
  Json json = bhat::explore(library_of(source), {.memories = memories,
                                                 .payloads = source.build.payloads,
                                                 .limit = options.schedule_time / 2,
                                                 .time = options.schedule_time / 2,
                                                 .go_on = options.go_on,
                                                 .races = Races::relaxed});
  if (!json.contains("failure") ||
      !is_wrong_value(parse_name<Kind>(json["kind"].get<std::string>(), kKindNames, "kind")))
    return nullptr;
  json["source"] = to_json(source);
  return json;
} catch (const Error& error) {
  spdlog::debug("it cannot be explored: {}", error.what());
  return nullptr;
}

}  // namespace

Json with_schedule(RunResult& result, const SubjectSource& source, const RunOptions& options) {
  Json explored;
  if (result.failure && !result.failure->why_no_schedule.empty() &&
      is_within_reach(result.failure->setting) && options.schedule_time > Seconds{0})
    explored = explore_for_a_wrong_value(source, result.failure->setting, options);
  if (!explored.is_null()) {
    Failure& failure = *result.failure;
    failure.trace = steps_from_json(trace_to_show(explored["failure"]));
    failure.schedule_sentence =
        fmt::format("Explored under {}: {}", explored["failure"]["memory"].get<std::string>(),
                    explored["witness"]["sentence"].get<std::string>());
    failure.schedule_sentence += describe_calls_alone(explored["failure"]);
    failure.why_no_schedule.clear();
  }
  Json json = to_json(result);
  json["source"] = to_json(source);
  if (!explored.is_null()) json["failure"]["schedule"].update({{"by", "explore"}, {"exploration", explored}});
  return json;
}

}  // namespace bhat::cli
