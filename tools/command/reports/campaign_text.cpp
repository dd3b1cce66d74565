#include "command/reports/campaign_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "command/reports/bench_text.hpp"
#include "command/reports/suspects.hpp"

namespace bhat::reports {
namespace {

using campaign::Cell;
using campaign::Record;
using campaign::Status;

std::string title_of(const Record& record) {
  const auto [index, count] = record.shard;
  return fmt::format("{}{} on {}", record.name, count > 1 ? fmt::format(" (shard {}/{})", index, count) : "",
                     record.machine.host.empty()
                         ? record.machine.cpu_model
                         : fmt::format("{} ({})", record.machine.host, record.machine.cpu_model));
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

// How many CPUs took both roles.
std::string cpus_covered(const campaign::SubjectRecord& subject, const Record& record) {
  const auto both =
      std::ranges::count_if(subject.writer_cpus, [&](int id) { return subject.reader_cpus.contains(id); });
  return subject.writer_cpus.empty() ? "-" : fmt::format("{} of {}", both, record.machine.cpus.size());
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
  for (const Suspect& suspect : find_suspects(std::array{HostResults{record, record.machine}}))
    lines.push_back(describe(suspect));
  for (const Cell& cell : cells) {
    const std::string line = complaint(cell, record);
    if (cell.status > Status::not_run && std::ranges::count(lines, line) == 0) lines.push_back(line);
  }
  const auto starved = [](const Cell& cell) {
    return cell.engine == campaign::Engine::run && cell.status == Status::holds && !cell.note.empty();
  };
  if (const auto first = std::ranges::find_if(cells, starved); first != cells.end()) {
    lines.push_back(fmt::format("{} held with a caveat. In the first, {}.",
                                show_count(std::ranges::count_if(cells, starved), "cell"), first->note));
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
          show_count(sum.overlapped),
          cpus_covered(subject, record),
          subject.oldest_object > 0 ? show_count(subject.oldest_object, "write") : "-"};
}

}  // namespace

std::string describe_plan(const campaign::Plan& plan, const Record& record,
                          const campaign::Forecast& forecast) {
  std::vector<Row> subjects{
      {"subject", "expected", "payloads", "readers", "stressors", "CPUs in both roles", "also"}};
  for (const campaign::Subject& subject : plan.subjects()) {
    subjects.push_back(
        {subject.name, subject.expect, listed(subject.options.payloads), listed(subject.options.readers),
         listed(subject.options.stresses),
         cpus_covered(*std::ranges::find(record.subjects, subject.name, &campaign::SubjectRecord::name),
                      record),
         std::string(subject.explore ? "explore " : "") + (subject.age ? "age " : "") +
             (subject.bench ? "bench" : "")});
  }
  std::vector<Row> cells{{"wave", "cell", "CPUs", "jobs", "time"}};
  for (const auto& [id, wave, time, cpus, jobs] : forecast.cells) {
    cells.push_back({std::to_string(wave), id, cpus.empty() ? "any" : cpus, std::to_string(jobs),
                     time > Seconds{0}        ? show_seconds(time.count())
                     : id.starts_with("age/") ? "until aged"
                                              : "until found"});
  }
  Document document;
  document.heading(fmt::format("{}: {} to run in {}, in {}", title_of(record),
                               show_count(cells.size() - 1, "cell"),
                               show_count(forecast.cells.empty() ? 0 : forecast.cells.back().wave, "wave"),
                               show_seconds(std::max(0.0, record.budget_seconds - record.elapsed_seconds))));
  document.paragraph(
      fmt::format("{}. {:.0f}% of core time is reserved.", record.machine.topology, 100 * forecast.reserved));
  document.list("Notes", record.notes);
  document.table(subjects, "lllllll");
  document.table(cells, "rllrr");
  return document.as_text();
}

Document summarise(const Record& record, const std::filesystem::path& folder) {
  Document document;
  document.heading(fmt::format("{}: {}, after {}", title_of(record), headline_of(record),
                               show_seconds(record.elapsed_seconds)));
  document.list("Needs attention", complaints_of(record));
  for (const campaign::Finding& finding : record.violations) {
    if (finding.planted) continue;
    std::vector<std::string> lines{describe(finding), "Setting: " + finding.setting};
    if (!finding.result.empty()) lines.push_back(replay_command(folder / finding.result));
    document.list(
        fmt::format("{}: {}, in {}", finding.subject, finding.kind, show_count(finding.count, "cell")),
        lines);
  }
  document.table(throughput_rows(record.benchmarks), kBenchAlignment);
  std::vector<Row> rows{{"subject", "expected", "result", "cells", "time", "operations", "overlapped",
                         "CPUs in both roles", "oldest object"}};
  for (const campaign::SubjectRecord& subject : record.subjects) {
    if (Row row = subject_row(record, subject); !row.empty()) rows.push_back(std::move(row));
  }
  document.table(rows, "lllrrrrrr");
  document.list("Notes", record.notes);
  document.paragraph(
      fmt::format("Started at {}, and saved in {}", record.started.substr(0, 19) + 'Z', folder.string()));
  return document;
}

}  // namespace bhat::reports
