#include "explore/report/account.hpp"

#include <bhat/text.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "explore/report/counterexample_json.hpp"
#include "explore/report/narrator.hpp"
#include "explore/report/uninitialised.hpp"
#include "explore/search/walks.hpp"

namespace bhat::exploration {
namespace {

std::string sentence_of(const Fault& fault, const Narrator& narrator) {
  if (const std::optional<Race>& race = fault.race) {
    const auto side = [&](const Race::Side& one) {
      if (one.act == Act::finish) return "return of " + narrator.thread(one.thread);
      return fmt::format("{} by {} ({})", name(one.act), narrator.thread(one.thread), narrator.where(one.pc));
    };
    return fmt::format("A data race on {}: the {} does not happen before the {}.",
                       narrator.variable(race->range), side(race->earlier), side(race->later));
  }
  std::string sentence = fault.witness.sentence;
  if (fault.range.size > 0) sentence.replace(sentence.rfind("{}"), 2, narrator.variable(fault.range));
  if (const std::string where = fault.pc != nullptr ? narrator.where(fault.pc) : ""; !where.empty())
    sentence.insert(sentence.size() - 1, ", at " + where);
  return sentence;
}

std::string on_uninitialised(std::span<const Event> events, const Narrator& narrator) {
  const auto read = std::ranges::find_if(events, reads_uninitialised);
  if (read == events.end()) return "";
  return fmt::format(" When {} read {} ({}), it was uninitialised.", narrator.thread(read->actor.thread),
                     narrator.variable(range_of(read->request)), narrator.where(read->request.pc));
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

}  // namespace

Json give_account(const Library& library, const DebugInfo& debug, const Counterexample& example) {
  Stage stage(library, example.script);
  for (const Sharing::Known& known : example.sharing) stage.sharing().learn(known);
  // Only a subject that has been edited since can have more to teach.
  return until_settled([&]() -> Json {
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
    if (fault.race) execution.complete_write(fault.race->later.thread);
    const Narrator narrator(execution, stage.arena(), debug);
    fault.witness.sentence = sentence_of(fault, narrator) + on_uninitialised(trace.events(), narrator);
    again.sharing = stage.sharing().known();

    Json json = bhat::to_json(Verdict::violated({fault.kind, fault.witness}));
    json["failure"] = to_json(again);
    json["failure"]["threads"] = Json::array();
    for (int thread = 0; thread < execution.workload().threads(); ++thread)
      json["failure"]["threads"].push_back(execution.workload().thread_name(thread));
    json["failure"]["trace"] = narrator.table(trace.events());
    name_uninitialised(json["witness"]);
    name_uninitialised(json["failure"]["trace"]);
    return json;
  });
}

}  // namespace bhat::exploration
