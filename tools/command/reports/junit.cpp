#include "command/reports/junit.hpp"

#include <bhat/text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace bhat::reports {
namespace {

using campaign::Status;

std::string in_xml(std::string_view text) { return in_markup(printable(text, 2000)); }

std::string lines_in_xml(std::string_view text) {
  std::string xml;
  for (std::size_t end = 0; !text.empty(); text.remove_prefix(std::min(text.size(), end + 1))) {
    end = std::min(text.size(), text.find('\n'));
    (xml += in_xml(text.substr(0, end))) += text.substr(end, 1);
  }
  return xml;
}

std::string evidence(const campaign::Cell& cell, const campaign::Record& record) {
  const campaign::Finding* finding = finding_of(cell, record);
  if (finding == nullptr) return "";
  return fmt::format("{}\nSetting: {}\nResult: {}", printable(describe(*finding), 2000), finding->setting,
                     finding->result);
}

}  // namespace

std::string as_junit(const JunitSuite& suite) {
  std::string cases;
  for (const JunitCase& one : suite.cases) {
    cases += fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.3f}")", in_xml(one.group),
                         in_xml(one.name), one.seconds);
    if (one.outcome == Outcome::holds) {
      cases += one.details.empty()
                   ? "/>\n"
                   : fmt::format("><system-out>{}</system-out></testcase>\n", lines_in_xml(one.details));
    } else {
      cases += fmt::format(">\n      <{0} type=\"{1}\" message=\"{2}\">{3}</{0}>\n    </testcase>\n",
                           one.outcome == Outcome::violated ? "failure" : "error", one.type,
                           in_xml(one.message), lines_in_xml(one.details));
    }
  }
  const auto count = [&](Outcome outcome) {
    return std::ranges::count(suite.cases, outcome, &JunitCase::outcome);
  };
  const std::string totals =
      fmt::format(R"(tests="{}" failures="{}" errors="{}" time="{:.3f}")", suite.cases.size(),
                  count(Outcome::violated), count(Outcome::inconclusive), suite.seconds);
  return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="bhat" {0}>
  <testsuite name="{1}" {0} skipped="0" timestamp="{2}" hostname="{3}">
{4}  </testsuite>
</testsuites>
)",
                     totals, in_xml(suite.name), suite.started.substr(0, 19), in_xml(suite.host), cases);
}

std::string as_junit(const campaign::Record& record) {
  JunitSuite suite{fmt::format("{} on {}", record.name, record.machine.cpu_model), record.machine.host,
                   record.started, record.elapsed_seconds};
  for (const campaign::Cell& cell : record.cells) {
    JunitCase& one = suite.cases.emplace_back(
        JunitCase{fmt::format("{}.{}", record.name, cell.subject.empty() ? name(cell.engine) : cell.subject),
                  cell.id, cell.seconds});
    one.details = cell.status <= Status::caught ? cell.note : evidence(cell, record);
    if (cell.status <= Status::caught) continue;
    one.outcome = cell.status >= Status::missed ? Outcome::violated : Outcome::inconclusive;
    one.type = name(cell.status);
    one.message = complaint(cell, record);
  }
  return as_junit(suite);
}

}  // namespace bhat::reports
