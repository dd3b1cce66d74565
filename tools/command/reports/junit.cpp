#include "command/reports/junit.hpp"

#include <bhat/text.hpp>

#include <fmt/format.h>

namespace bhat::reports {
namespace {

using campaign::Status;

std::string in_xml(std::string_view text) { return in_markup(printable(text, 2000)); }

std::string evidence(const campaign::Cell& cell, const campaign::Record& record) {
  const campaign::Finding* finding = finding_of(cell, record);
  if (finding == nullptr) return "";
  return fmt::format("{}\nSetting: {}\nResult: {}", in_xml(describe(*finding)), in_xml(finding->setting),
                     in_xml(finding->result));
}

}  // namespace

std::string as_junit(const campaign::Record& record) {
  std::string cases;
  int failures = 0;
  int errors = 0;
  for (const campaign::Cell& cell : record.cells) {
    cases += fmt::format(R"(    <testcase classname="{}.{}" name="{}" time="{:.3f}")", in_xml(record.name),
                         in_xml(cell.subject.empty() ? name(cell.engine) : cell.subject), in_xml(cell.id),
                         cell.seconds);
    if (cell.status <= Status::caught) {
      cases += cell.note.empty()
                   ? "/>\n"
                   : fmt::format("><system-out>{}</system-out></testcase>\n", in_xml(cell.note));
      continue;
    }
    const bool failed = cell.status >= Status::missed;
    ++(failed ? failures : errors);
    cases += fmt::format(">\n      <{0} type=\"{1}\" message=\"{2}\">{3}</{0}>\n    </testcase>\n",
                         failed ? "failure" : "error", name(cell.status), in_xml(complaint(cell, record)),
                         evidence(cell, record));
  }
  const std::string totals = fmt::format(R"(tests="{}" failures="{}" errors="{}" time="{:.3f}")",
                                         record.cells.size(), failures, errors, record.elapsed_seconds);
  return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="bhat" {0}>
  <testsuite name="{1} on {2}" {0} skipped="0" timestamp="{3}" hostname="{5}">
{4}  </testsuite>
</testsuites>
)",
                     totals, in_xml(record.name), in_xml(record.machine.cpu_model),
                     record.started.substr(0, 19), cases, in_xml(record.machine.host));
}

}  // namespace bhat::reports
