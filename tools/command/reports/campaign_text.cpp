#include "command/reports/campaign_text.hpp"

#include <fmt/format.h>

#include "command/reports/bench_text.hpp"

namespace bhat::reports {
namespace {

using campaign::Cell;
using campaign::Record;
using campaign::Status;

std::string title_of(const Record& record) {
  const auto [index, count] = record.shard;
  return fmt::format("{}{} on {}", record.name, count > 1 ? fmt::format(" (shard {}/{})", index, count) : "",
                     record.machine.cpu_model);
}

template <class Item>
std::string listed(const std::vector<Item>& items) {
  if (items.empty()) return "all";
  std::vector<std::string> words;
  for (const Item& item : items) {
    if constexpr (std::is_enum_v<Item>) {
      words.emplace_back(name(item));
    } else {
      words.push_back(std::to_string(item));
    }
  }
  return fmt::to_string(fmt::join(words, ","));
}

Row wave_row(std::size_t number, const campaign::Wave& wave, const campaign::Assignment& assignment) {
  std::set<int> cpus;
  for (const Placement& placement : assignment.placements)
    cpus.insert(placement.cpus.begin(), placement.cpus.end());
  return {std::to_string(number), assignment.cell.id,
          cpus.empty() ? "any" : fmt::to_string(fmt::join(cpus, ",")),
          wave.planned > Seconds{0} ? show_seconds(wave.planned.count()) : "until found"};
}

std::string headline_of(const Record& record) {
  const auto count = [&](Status status) { return std::ranges::count(record.cells, status, &Cell::status); };
  std::vector<std::string> parts;
  for (const auto& [status, words] :
       {std::pair(Status::violated, "violated"), std::pair(Status::missed, "with a planted fault unseen"),
        std::pair(Status::inconclusive, "inconclusive"), std::pair(Status::not_run, "not run")}) {
    if (count(status) > 0) parts.push_back(fmt::format("{} {}", count(status), words));
  }
  const std::string cells = show_count(record.cells.size(), "cell");
  return parts.empty() ? fmt::format("all as expected, in {}", cells)
                       : fmt::format("of {}, {}", cells, fmt::join(parts, ", "));
}

std::vector<std::string> complaints_of(const Record& record) {
  std::vector<Cell> cells = record.cells;
  std::ranges::stable_sort(cells, std::greater(), &Cell::status);
  std::vector<std::string> lines;
  for (const Cell& cell : cells) {
    const std::string line = complaint(cell, record);
    if (cell.status > Status::not_run && std::ranges::count(lines, line) == 0) lines.push_back(line);
  }
  if (record.state != campaign::State::finished)
    lines.emplace_back("The campaign was stopped early; --resume goes on.");
  return lines;
}

Row subject_row(const Record& record, const campaign::SubjectRecord& subject) {
  std::vector<Cell> cells;
  std::ranges::copy_if(record.cells, std::back_inserter(cells),
                       [&](const Cell& c) { return c.subject == subject.name; });
  if (cells.empty()) return {};
  const Cell sum = campaign::sum_up(cells);
  return {subject.name,
          subject.expect,
          campaign::describe_status(sum),
          std::to_string(cells.size()),
          show_seconds(sum.seconds),
          show_count(sum.operations),
          show_count(sum.overlapped)};
}

}  // namespace

std::string describe_plan(const campaign::Plan& plan, const Record& record) {
  std::vector<Row> subjects{{"subject", "expected", "payloads", "readers", "stressors", "also"}};
  for (const campaign::Subject& subject : plan.subjects()) {
    subjects.push_back({subject.name, subject.expect, listed(subject.options.payloads),
                        listed(subject.options.readers), listed(subject.options.stresses),
                        std::string(subject.explore ? "explore " : "") + (subject.bench ? "bench" : "")});
  }
  const std::vector<campaign::Wave> waves = plan.waves(record);
  std::vector<Row> cells{{"wave", "cell", "CPUs", "time"}};
  for (std::size_t at = 0; at < waves.size(); ++at) {
    for (const campaign::Assignment& assignment : waves[at].assignments)
      cells.push_back(wave_row(at + 1, waves[at], assignment));
  }
  Document document;
  document.heading(fmt::format("{}: {} to run in {}, in {}", title_of(record),
                               show_count(cells.size() - 1, "cell"), show_count(waves.size(), "wave"),
                               show_seconds(std::max(0.0, record.budget_seconds - record.elapsed_seconds))));
  document.list("Notes", record.notes);
  document.table(subjects, "llllll");
  document.table(cells, "rllr");
  return document.as_text();
}

Document summarise(const Record& record, const std::filesystem::path& folder) {
  Document document;
  document.heading(fmt::format("{}: {}, after {}", title_of(record), headline_of(record),
                               show_seconds(record.elapsed_seconds)));
  document.list("Needs attention", complaints_of(record));
  for (const campaign::Finding& finding : record.violations) {
    if (finding.planted) continue;
    std::vector<std::string> lines{finding.witness.value("sentence", ""), "Setting: " + finding.setting};
    if (!finding.result.empty()) lines.push_back(replay_command(folder / finding.result));
    document.list(
        fmt::format("{}: {}, in {}", finding.subject, finding.kind, show_count(finding.count, "cell")),
        lines);
  }
  document.table(throughput_rows(record.benchmarks), kBenchAlignment);
  std::vector<Row> rows{{"subject", "expected", "result", "cells", "time", "operations", "overlapped"}};
  for (const campaign::SubjectRecord& subject : record.subjects) {
    if (Row row = subject_row(record, subject); !row.empty()) rows.push_back(std::move(row));
  }
  document.table(rows, "lllrrrr");
  document.list("Notes", record.notes);
  document.paragraph(
      fmt::format("Started at {}, and saved in {}", record.started.substr(0, 19) + 'Z', folder.string()));
  return document;
}

}  // namespace bhat::reports
