#include <bhat/error.hpp>
#include <bhat/result_json.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinds/subject_kind.hpp"

namespace bhat {
namespace {

Json to_json(const Tally& tally) {
  Json deeds = Json::object();
  for (std::size_t i = 0; i < kDeedNames.size(); ++i) {
    if (tally.deeds.counts[i] > 0) deeds[std::string(kDeedNames[i])] = tally.deeds.counts[i];
  }
  if (tally.longest_lap > 0) deeds["longest_lap"] = tally.longest_lap;
  if (tally.longest_freeze_ms > 0) deeds["longest_freeze_ms"] = tally.longest_freeze_ms;
  if (tally.oldest > 0) deeds["oldest_object"] = tally.oldest;
  const auto& [none, one, more] = tally.coverage.overlapping;
  Json operations{{"writes", tally.writes}, {"reads", tally.reads}, {"busy", tally.busy}};
  if (tally.calls > 0) operations["calls"] = tally.calls;
  if (tally.fulls + tally.empties > 0) operations.update({{"full", tally.fulls}, {"empty", tally.empties}});
  if (tally.deepest > 0) deeds["most_inside"] = tally.deepest;
  if (tally.writers_met > 0) deeds["writers_met"] = tally.writers_met;
  if (tally.readers_met > 0) deeds["readers_met"] = tally.readers_met;
  return {{"rounds", tally.rounds},
          {"seconds", tally.seconds},
          {"operations", operations},
          {"coverage",
           {{"overlapped_0", none},
            {"overlapped_1", one},
            {"overlapped_2_or_more", more},
            {"in_bursts", tally.coverage.in_bursts}}},
          {"writes_met", tally.coverage.meetings},
          {"did", deeds}};
}

template <class Key>
Json to_json(const std::map<Key, Tally>& tallies) {
  Json json = Json::object();
  for (const auto& [key, tally] : tallies) {
    if constexpr (std::is_enum_v<Key>) {
      json[std::string(name(key))] = to_json(tally);
    } else {
      json[fmt::format("{}", key)] = to_json(tally);
    }
  }
  return json;
}

Json to_json(const SubjectInfo& subject) {
  Json json{{"name", subject.name},
            {"compiler", subject.compiler},
            {"flags", subject.flags},
            {"optimised", subject.traits.optimised},
            {"guarantee", name(kinds::spec_of(subject.traits.guarantee))},
            {"max_readers", max_readers_of(subject)}};
  kinds::kind_of(subject)->add_facts(json);
  return json;
}

Json to_json(const ClockReport& clock) {
  Json json = bhat::to_json(counter());
  json["pairs"] = Json::array();
  for (const PairBound& pair : clock.pairs) {
    json["pairs"].push_back({{"cpus", {pair.first, pair.second}},
                             {"skew_bound_ticks", pair.skew},
                             {"latency_ns", pair.latency_ns}});
  }
  json["logical_rounds"] = clock.logical_rounds;
  if (clock.logical_rounds > 0) json["logical_reason"] = clock.logical_reason;
  return json;
}

Json to_json(const Progress& progress, bool claimed) {
  return {{"seen", name(progress)},
          {"claims_never_to_wait", claimed},
          {"finished", progress.finished},
          {"waited", progress.waited}};
}

Json to_json(const Failure& failure) {
  Json json{{"detected_seconds", failure.detected.count()},
            {"placement", failure.placement},
            {"setting", bhat::to_json(failure.setting)},
            {"logical_clock", failure.logical_clock},
            {"hang_timeout_seconds", failure.hang_timeout.count()}};
  if (!failure.places.empty()) json["places"] = bhat::to_json(failure.places);
  if (failure.schedule) json["schedule"] = bhat::to_json(*failure.schedule);
  if (!failure.trace.empty()) {
    json["trace"] = bhat::to_json(failure.trace);
    json["schedule"]["sentence"] = failure.schedule_sentence;
  }
  if (!failure.why_no_schedule.empty()) json["why_no_schedule"] = failure.why_no_schedule;
  if (failure.death && failure.death->signal != 0) json["signal"] = failure.death->signal;
  if (failure.death && failure.death->signal == 0) json["exit_status"] = failure.death->exit_status;
  return json;
}

}  // namespace

std::string_view name(const Progress& progress) {
  return progress.waited > 0                      ? "waits"
         : progress.finished >= Progress::kEnough ? "never-waits"
                                                  : "not-probed";
}

Json to_json(const RunResult& result) {
  Json json{{"format", "bhat-run"}, {"version", kResultVersion}, {"subject", to_json(result.subject)}};
  json.update(to_json(result.verdict));
  if (!result.caveat.empty()) json["caveat"] = result.caveat;
  if (result.failure) json["failure"] = to_json(*result.failure);
  json["seed"] = result.seed;
  json["started"] = show_time(result.started);
  json["elapsed_seconds"] = result.elapsed.count();
  json["interrupted"] = result.interrupted;
  json["machine"] = to_json(result.machine);
  json["placement"] = result.placement;
  json["jobs"] = result.jobs;
  if (!result.why_fewer_jobs.empty()) json["why_fewer_jobs"] = result.why_fewer_jobs;
  json["writer_cpus"] = result.writer_cpus;
  json["reader_cpus"] = result.reader_cpus;
  json["cpu_share"] = result.cpu_time.share();
  json["clock"] = to_json(result.clock);
  json["progress"] = {{"writer", to_json(result.writer_progress, result.subject.traits.writer_never_waits)},
                      {"reader", to_json(result.reader_progress, result.subject.traits.reader_never_waits)}};
  json["effects"] = {{"operations_watched", result.operations_watched}, {"seen", to_json(result.effects)}};
  json["left_out"] = result.left_out;
  json.update(to_json(result.total));
  for (const auto& [operation, bits] : result.total.answers)
    if ((bits & kAnswerBits) != 0) json["results"][operation] = names_of_answers(bits);
  json["by_stress"] = to_json(result.by_stress);
  json["by_placement"] = to_json(result.by_placement);
  json["by_payload"] = to_json(result.by_payload);
  json["by_writers"] = to_json(result.by_writers);
  json["by_readers"] = to_json(result.by_readers);
  return json;
}

}  // namespace bhat
