#include "explore/report/failure_report.hpp"

#include <bhat/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "explore/execution/requests.hpp"
#include "explore/report/counterexample_json.hpp"
#include "explore/report/folding.hpp"
#include "explore/report/missing_order.hpp"
#include "explore/report/uninitialised.hpp"
#include "explore/search/walks.hpp"

namespace bhat::exploration {
namespace {

// From the innermost line that is not the standard library's.
std::vector<std::string> last_lines(const TraceText& text, const void* pc) {
  const std::vector<std::string>& lines = text.lines_to(pc);
  return {std::ranges::find(lines, text.where(pc)), lines.end()};
}

// A load's read of the pointer is under the library's own lock, so it can race only because of that unlock.
std::string on_the_library(const Fault& fault, const DebugInfo& debug) {
  return fault.race && fault.race->is_of_accesses() &&
                 debug.is_in_a_shared_ptr_load(fault.race->earlier.pc) &&
                 debug.lines_to(fault.race->later.pc).back().starts_with("shared_ptr_atomic.h")
             ? " This race is libstdc++'s own, and not the subject's: its atomic<shared_ptr>::load unlocks "
               "with "
               "relaxed order."
             : "";
}

std::string sentence_of(const Fault& fault, const TraceText& text) {
  if (const std::optional<Race>& race = fault.race) {
    const auto side = [&](const Race::Side& one) {
      if (one.act == Act::finish) return "return of " + text.thread(one.thread);
      return fmt::format("{} by {} ({})", name(one.act), text.thread(one.thread),
                         fmt::join(last_lines(text, one.pc), " → "));
    };
    return fmt::format("A data race on {}: the {} does not happen before the {}.", text.variable(race->range),
                       side(race->earlier), side(race->later));
  }
  std::string sentence = fault.witness.sentence;
  if (fault.range.size > 0) sentence.replace(sentence.rfind("{}"), 2, text.variable(fault.range));
  if (const std::string where = fault.pc != nullptr ? text.where(fault.pc) : ""; !where.empty())
    sentence.insert(sentence.size() - 1, ", at " + where);
  return sentence;
}

std::string on_uninitialised(std::span<const Event> events, const TraceText& text) {
  const auto read = std::ranges::find_if(events, reads_uninitialised);
  if (read == events.end()) return "";
  return fmt::format(" When {} read {} ({}), it was uninitialised.", text.thread(read->caller.thread),
                     text.variable(range_of(read->request)), text.where(read->request.pc));
}

// The schedule of a hang or a wait ends where there is no way out. A turn of each loop shows what goes on
// there.
void show_the_loops(Execution& execution, Kind kind, const Schedule& schedule) {
  std::vector<Move> moves;
  for (int thread = 0; thread < execution.state.workload->threads(); ++thread) {
    for (int steps = 0; steps < 12 && (kind == Kind::hang || thread == schedule.back().thread); ++steps) {
      execution.list_moves(thread, moves);
      if (!moves.empty() && moves[0].thread == thread) execution.make(moves[0]);
    }
  }
}

// Calls that were made alone have no steps to show: `40 calls, ending pop() → 19, push(20)`.
std::string describe_alone(std::span<const RecordedCall> calls, const Workload& workload) {
  const std::size_t shown = calls.size() <= 5 ? calls.size() : 3;
  std::vector<std::string> texts;
  for (const RecordedCall& call : calls.last(shown)) {
    const std::string result = workload.describe_result(call.op, call.result);
    texts.push_back(recording::describe_call(call.op) + (result.empty() ? "" : " → " + result));
  }
  return fmt::format("{}{}", shown < calls.size() ? fmt::format("{} calls, ending ", calls.size()) : "",
                     fmt::join(texts, ", "));
}

}  // namespace

Json report_failure(const Library& library, const DebugInfo& debug, const Counterexample& example) {
  SubjectRuntime runtime(library, example.script);
  runtime.sharing().learn_for_a_replay(example.sharing);
  // Only a subject that has been edited since can have more to teach.
  return until_settled([&]() -> Json {
    Counterexample again = example;
    Execution untraced(runtime, example.script, example.rules);
    again.schedule = follow(untraced, example.schedule, for_the_next(Seconds{60}));
    if (!untraced.state.fault) return nullptr;
    Fault fault = *untraced.state.fault;
    if (fault.kind == Kind::hang && again.schedule.size() > example.schedule.size())
      again.schedule = example.schedule;

    Trace trace;
    Execution execution(runtime, example.script, example.rules, &trace);
    for (const Move& move : again.schedule) execution.make(move);
    if (!execution.state.fault) show_the_loops(execution, fault.kind, again.schedule);
    if (fault.race) complete_write(execution.state, fault.race->later.thread);
    const TraceText text(execution, runtime.arena(), debug);
    const MissingOrder missing =
        fault.race ? find_missing_order(*fault.race, trace.events(), text) : MissingOrder{};
    fault.witness.sentence = sentence_of(fault, text) + missing.sentence +
                             on_uninitialised(trace.events(), text) + on_the_library(fault, debug);
    again.sharing = runtime.sharing().known();

    Json json = bhat::to_json(Verdict::violated({fault.kind, fault.witness}));
    json["failure"] = to_json(again, *kind_of(library.subject()));
    json["failure"]["threads"] = Json::array();
    for (int thread = 0; thread < execution.state.workload->threads(); ++thread)
      json["failure"]["threads"].push_back(execution.state.workload->thread_name(thread));
    const ExecutionState& state = execution.state;
    const std::array culprits{fault.pc, fault.race ? fault.race->earlier.pc : nullptr, missing.store,
                              missing.load};
    const std::vector<TraceRow> rows = rows_of(trace.events(), state, text, culprits);
    json["failure"]["trace"] = to_json(rows, *state.workload);
    if (const std::vector<TraceRow> folded = fold(rows); folded.size() < rows.size()) {
      json["failure"]["folded_trace"] = to_json(folded, *state.workload);
      name_uninitialised(json["failure"]["folded_trace"]);
    }
    if (!state.opening.empty()) json["failure"]["opening"] = describe_alone(state.opening, *state.workload);
    if (state.ended && state.drain != nullptr)
      json["failure"]["drain"] = describe_alone(*state.drain, *state.workload);
    name_uninitialised(json["witness"]);
    name_uninitialised(json["failure"]["trace"]);
    return json;
  });
}

}  // namespace bhat::exploration
