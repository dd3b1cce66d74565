#include "explore/account.hpp"

#include <bhat/text.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "explore/step_table.hpp"
#include "explore/walks.hpp"

namespace bhat::exploration {
namespace {

std::string sentence_of(const Fault& fault, const Narrator& narrator) {
  if (const std::optional<Race>& race = fault.race) {
    const auto side = [&](const Race::Side& one) {
      return fmt::format("{} by {} ({})", one.writes ? "write" : "read", narrator.thread(one.thread),
                         narrator.where(one.pc));
    };
    return fmt::format("A data race on {}: the {} does not happen before the {}.",
                       narrator.variable(race->range), side(race->earlier), side(race->later));
  }
  std::string sentence = fault.witness.sentence;
  if (fault.range.size > 0) sentence.replace(sentence.rfind("{}"), 2, narrator.variable(fault.range));
  return sentence;
}

// The schedule of a hang or a wait ends where there is no way out. A turn of each loop shows what goes on
// there.
void show_the_loops(Execution& execution, Kind kind, const Schedule& schedule) {
  std::vector<Move> moves;
  for (int thread = 0; thread < execution.workload().threads(); ++thread) {
    for (int steps = 0; steps < 12 && (kind == Kind::hang || thread == schedule.back().thread); ++steps) {
      execution.list_moves(thread, moves);
      if (!moves.empty() && moves[0].thread == thread) execution.make(moves[0]);
    }
  }
}

Json to_json(const Counterexample& example) {
  Json json{{"memory", name(example.rules.memory)},
            {"bounds", describe(example.script)},
            {"payload", example.script.payload},
            {"variant", example.script.variant},
            {"lengths", example.script.lengths},
            {"reduce", example.rules.reduce},
            {"moves", Json::array()},
            {"sharing", Json::array()}};
  // The thread, then 4 if it is a flush, then 8 times the way.
  for (const auto& [thread, flush, way] : example.schedule)
    json["moves"].push_back(thread + (flush ? kThreads : 0) + 2 * kThreads * way);
  for (const auto& [place, size, use] : example.sharing) {
    for (const std::size_t number : {place, size, static_cast<std::size_t>(use)})
      json["sharing"].push_back(number);
  }
  return json;
}

}  // namespace

Counterexample counterexample_from_json(const Json& failure) {
  Counterexample example{
      {failure.at("payload"), failure.at("variant"), failure.at("lengths")},
      {parse_name<Memory>(failure.at("memory").get<std::string>(), kMemoryNames, "memory model"),
       failure.at("reduce")}};
  for (const int move : failure.at("moves"))
    example.schedule.push_back({move % kThreads, (move & kThreads) != 0, move / (2 * kThreads)});
  const std::vector<std::size_t> numbers = failure.at("sharing");
  for (std::size_t at = 0; at + 2 < numbers.size(); at += 3)
    example.sharing.insert(
        {numbers[at], numbers[at + 1], numbers[at + 2] > 1 ? Sharing::Use::polled : Sharing::Use::shared});
  return example;
}

Json give_account(const Library& library, const DebugInfo& debug, const Counterexample& example) {
  Stage stage(library, example.script);
  for (const Sharing::Known& known : example.sharing) stage.sharing().learn(known);
  // Only a subject that has been edited since can have more to teach.
  for (;;) {
    try {
      Counterexample again = example;
      Execution untraced(stage, example.script, example.rules);
      again.schedule = follow(untraced, example.schedule, for_the_next(Seconds{60}));
      if (!untraced.fault()) return nullptr;
      Fault fault = *untraced.fault();
      if (fault.kind == Kind::hang && again.schedule.size() > example.schedule.size())
        again.schedule = example.schedule;

      Trace trace;
      Execution execution(stage, example.script, example.rules, &trace);
      for (const Move& move : again.schedule) execution.make(move);
      if (!execution.fault()) show_the_loops(execution, fault.kind, again.schedule);
      const Narrator narrator(execution, stage.arena(), debug);
      fault.witness.sentence = sentence_of(fault, narrator);
      again.sharing = stage.sharing().known();

      Json json = bhat::to_json(Verdict::violated({fault.kind, fault.witness}));
      json["failure"] = to_json(again);
      json["failure"]["threads"] = Json::array();
      for (int thread = 0; thread < execution.workload().threads(); ++thread)
        json["failure"]["threads"].push_back(execution.workload().thread_name(thread));
      json["failure"]["trace"] = narrator.table(trace.events());
      return json;
    } catch (
        const Restart&) {  // NOLINT(bugprone-empty-catch): the stage has learnt, and the loop goes round.
    }
  }
}

}  // namespace bhat::exploration
