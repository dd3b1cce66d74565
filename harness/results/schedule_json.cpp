#include <bhat/error.hpp>
#include <bhat/result_json.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "stress/turns.hpp"

namespace bhat {

Json to_json(const std::vector<Step>& steps) {
  Json json = Json::array();
  for (const auto& [thread, what, where, note] : steps)
    json.push_back({{"thread", thread}, {"what", what}, {"where", where}, {"note", note}});
  return json;
}

std::vector<Step> steps_from_json(const Json& json) {
  std::vector<Step> steps;
  for (const Json& step : json) {
    const auto lines = step.value("lines", std::vector<std::string>{step.at("where")});
    steps.push_back(
        {step.at("thread"), step.at("what"), fmt::to_string(fmt::join(lines, " → ")), step.at("note")});
  }
  return steps;
}

Json to_json(const Schedule& schedule) {
  Json turns = Json::array();
  for (const Turn& turn : schedule.turns) turns.push_back({turn.thread, turn.accesses});
  return {{"by", "stepping"}, {"setting", to_json(schedule.setting)}, {"turns", turns}};
}

Schedule schedule_from_json(const Json& json) {
  Schedule schedule{setting_from_json(json.at("setting"))};
  for (const Json& turn : json.at("turns")) {
    const int thread = schedule.turns.emplace_back(Turn{turn.at(0), turn.at(1)}).thread;
    if (thread < 0 || thread >= threads(schedule.setting))
      throw Error("its schedule has a turn for thread {}, which its setting lacks", thread);
  }
  if (schedule.setting.stress != Stress::stepping || schedule.turns.empty() ||
      schedule.turns.size() > stress::TurnLog::kMost)
    throw Error("its schedule is not 1 to {} turns of stepping", stress::TurnLog::kMost);
  return schedule;
}

}  // namespace bhat
