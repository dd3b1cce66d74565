#include "command/subcommands/test_result.hpp"

#include <bhat/result_text.hpp>
#include <bhat/witness_text.hpp>

#include <fmt/ranges.h>

#include <algorithm>

namespace bhat::cli {
namespace {

bool exploration_convicts(const TestResult& result) { return result.explored.contains("failure"); }
bool hardware_convicts(const TestResult& result) {
  return result.run.result.verdict.outcome() == Outcome::violated;
}

std::string on_one_line(std::string text) {
  std::ranges::replace(text, '\n', ' ');
  text.erase(std::unique(text.begin(), text.end(), [](char a, char b) { return a == ' ' && b == ' '; }),
             text.end());
  return printable(text, 600);
}

std::string on_this_cpu(const TestResult& result) {
  const RunResult& run = result.run.result;
  if (hardware_convicts(result)) return fmt::format("{} after {}", headline(run.verdict), time_taken(run));
  const std::string work =
      fmt::format("{} in {}", show_count(operations(run.total), "operation"), time_taken(run));
  if (exploration_convicts(result)) return "it did not show in " + work;
  return run.verdict.outcome() == Outcome::holds
             ? fmt::format("holds through {} ({})", work, printable(run.machine.cpu_model, 60))
             : "no verdict: " + on_one_line(run.verdict.reason());
}

std::string on_other_cpus(const TestResult& result) {
  if (!result.why_not_explored.empty())
    return "not judged: " + on_one_line(result.why_not_explored) +
           (result.why_not_explored.find("time enough") != std::string::npos
                ? "; give it more --time, or make it smaller under #ifdef BHAT_EXPLORE"
                : "");
  if (!exploration_convicts(result)) return "holds in every schedule of these calls:";
  constexpr std::array<std::string_view, kMemoryNames.size()> kMeans{
      "so on any CPU", "so on x86 and on weaker CPUs", "which lets stores pass each other, as Arm does",
      "so a compiler, or a CPU such as Arm, may break it"};
  const std::string memory = result.explored["failure"]["memory"];
  return fmt::format("violated ({}) under {}, {}", result.explored["kind"].get<std::string>(), memory,
                     kMeans.at(index_of_name(memory, kMemoryNames, "memory model")));
}

std::string beyond_the_bounds(const Json& explored) {
  const auto payloads = explored.value("payloads", std::vector<int>{});
  return "on other CPUs, more calls or threads than those" +
         (payloads.empty() ? ""
                           : fmt::format(", and values of other sizes than {} bytes (see --payload)",
                                         fmt::join(payloads, " and ")));
}

// By the weakest model that was tried.
std::string headline_of_a_pass(const Json& explored) {
  const std::string weakest = explored["models"].back()["memory"];
  return weakest == name(Memory::cxx)   ? "holds"
         : weakest == name(Memory::tso) ? "holds on x86 only,"
                                        : fmt::format("holds on this CPU and under {} only,", weakest);
}

// Each item starts a line, and the rest of it is indented.
void add_items(std::vector<Row>& rows, std::string heading, std::span<const std::string> items) {
  for (const std::string& item : items) {
    const std::size_t first = rows.size();
    add_wrapped(rows, std::exchange(heading, ""), item);
    for (std::size_t at = first; at < rows.size(); ++at) rows[at][1].insert(0, at == first ? "- " : "  ");
  }
}

bool held_under_tso(const Json& explored) {
  return std::any_of(explored["models"].begin(), explored["models"].end(), [](const Json& model) {
    return model["memory"] == name(Memory::tso) && !model["exhausted"].empty();
  });
}

std::string describe_a_violation(const TestResult& result, std::vector<Row> rows) {
  if (hardware_convicts(result)) rows.insert(rows.end(), result.run.saved.begin(), result.run.saved.end());
  if (!exploration_convicts(result)) return describe_violation(result.run.result) + tabulate(rows, "ll");

  const Json& failure = result.explored["failure"];
  rows.push_back({hardware_convicts(result) ? "explored" : "replay", failure["replay"]});
  // Not under c++, whose faults a compiler can bring about on any CPU.
  if (!hardware_convicts(result) && failure["memory"] == name(Memory::pso) && held_under_tso(result.explored))
    rows.push_back({"hint", "if the code is meant only for x86, give --memory tso"});
  // Where both show one kind of fault, a trace says more than a history does: it has each variable's value.
  const bool by_trace = !hardware_convicts(result) || result.run.json["kind"] == result.explored["kind"];
  return (by_trace ? describe_explored_violation(result.explored) : describe_violation(result.run.result)) +
         tabulate(rows, "ll");
}

std::vector<std::string> not_covered(const TestResult& result) {
  if (hardware_convicts(result) || exploration_convicts(result)) return {};
  std::vector<std::string> spots{result.why_not_explored.empty()
                                     ? beyond_the_bounds(result.explored)
                                     : "weaker memory than this CPU's, and schedules that did not come up"};
  const auto add = [&](const std::string& spot) {
    if (std::ranges::count(spots, spot) == 0) spots.push_back(printable(spot, 600));
  };
  if (!result.flags_left_out.empty())
    add(fmt::format("the code as built with your project's {}", fmt::join(result.flags_left_out, " ")));
  std::ranges::for_each(blind_spots(result.run.result), add);
  for (const Json& note : result.explored.value("notes", Json::array())) {
    if (note["name"] == "not tried") add(note["text"]);
    if (note["name"] == "opening")
      add("on other CPUs, other openings: it had " + note["text"].get<std::string>());
  }
  for (const Json& one : result.explored.value("approximations", Json::array())) add(one["sentence"]);
  return spots;
}

}  // namespace

Outcome outcome_of(const TestResult& result) {
  const Outcome of_exploration = exploration_convicts(result) ? Outcome::violated
                                 : result.requires_both && !result.why_not_explored.empty()
                                     ? Outcome::inconclusive
                                     : Outcome::holds;
  return std::max(result.run.result.verdict.outcome(), of_exploration);
}

std::string headline(const TestResult& result) {
  if (hardware_convicts(result)) return headline(result.run.result.verdict);
  if (exploration_convicts(result))
    return fmt::format("violated ({})", result.explored["kind"].get<std::string>());
  if (outcome_of(result) == Outcome::inconclusive) return "inconclusive";
  if (!result.why_not_explored.empty()) return "holds on this CPU only,";
  return headline_of_a_pass(result.explored);
}

std::string describe(const TestResult& result) {
  std::vector<Row> rows;
  add_wrapped(rows, "this CPU", on_this_cpu(result));
  add_wrapped(rows, "other CPUs", on_other_cpus(result));
  if (result.why_not_explored.empty() && !exploration_convicts(result))
    add_items(rows, "", exhausted_by_model(result.explored));
  if (hardware_convicts(result) || exploration_convicts(result)) return describe_a_violation(result, rows);
  add_wrapped(rows, "waiting", describe_waiting(result.run.result));
  add_items(rows, "not covered", not_covered(result));
  for (const Json& remark : result.explored.value("remarks", Json::array()))
    add_wrapped(rows, "remark", printable(remark["sentence"].get<std::string>(), 600));
  return tabulate(rows, "ll");
}

Json to_json(const TestResult& result) {
  Json json{{"format", "bhat-test"},
            {"version", 1},
            {"subject", result.run.json["subject"]},
            {"verdict", name(outcome_of(result))}};
  if (outcome_of(result) == Outcome::violated) {
    const Json& convicting = hardware_convicts(result) ? result.run.json : result.explored;
    json.update({{"kind", convicting["kind"]}, {"witness", convicting["witness"]}});
  } else if (outcome_of(result) == Outcome::inconclusive) {
    json["reason"] = result.run.json.value(
        "reason", "exploration was required, and gave no verdict: " + result.why_not_explored);
  }
  json.update({{"elapsed_seconds", result.elapsed.count()},
               {"not_covered", not_covered(result)},
               {"run", result.run.json}});
  if (!result.explored.empty()) json["explore"] = result.explored;
  if (!result.why_not_explored.empty()) json["why_not_explored"] = result.why_not_explored;
  return json;
}

}  // namespace bhat::cli
