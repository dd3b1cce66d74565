// What both engines found of one subject, and the one verdict that comes of it.
#pragma once

#include "command/subcommands/run_subject.hpp"

namespace bhat::cli {

struct TestResult {
  Run run{};
  Json explored = Json::object();  ///< Empty if it could not be explored at all.
  std::string why_not_explored;    ///< Empty if exploration gave a verdict.
  bool requires_both = false;
  std::vector<std::string> flags_left_out{};  ///< Of its project's.
  Seconds elapsed{};
};

Outcome outcome_of(const TestResult& result);
/// `holds on this CPU only`, `violated (torn)`.
std::string headline(const TestResult& result);
/// All but that, for a terminal.
std::string describe(const TestResult& result);
/// As in results/schemas/test.schema.json.
Json to_json(const TestResult& result);

}  // namespace bhat::cli
