#include "command/reports/comparison.hpp"

#include <fmt/core.h>

#include <deque>

namespace bhat::reports {
namespace {

using campaign::Cell;
using campaign::Results;
using campaign::Status;

std::string cell_name(const Cell& cell) {
  return fmt::format("{} ({}, {})", cell.subject, name(cell.engine), cell.placement);
}

bool has(std::span<const Cell> cells, Status status, std::string_view kind = "") {
  return std::ranges::any_of(cells,
                             [&](const Cell& cell) { return cell.status == status && cell.kind == kind; });
}

// With the cell of `after` that shows it.
std::optional<std::pair<Change, Cell>> change_of(std::span<const Cell> before, std::span<const Cell> after) {
  for (const Cell& cell : after) {
    if (cell.status == Status::violated && !has(before, cell.status, cell.kind))
      return {{Change::new_violation, cell}};
  }
  const Cell sum = sum_up(after);
  const Status was = before.empty() ? Status::not_run : sum_up(before).status;
  const auto ran = [](std::span<const Cell> cells) {
    return std::ranges::count(cells, Status::not_run, &Cell::status) < std::ssize(cells);
  };
  if (sum.status == Status::missed && !has(before, Status::missed)) return {{Change::fault_not_caught, sum}};
  if (sum.status >= Status::missed) return {{Change::still_failing, sum}};
  if (!ran(after) && ran(before)) return {{Change::missing, sum}};
  if (sum.status >= Status::not_run) return {{Change::no_verdict, sum}};
  if (was >= Status::missed || (was == Status::caught && sum.status == Status::holds))
    return {{Change::fixed, sum}};
  return std::nullopt;
}

Difference difference_of(Change change, const Cell& cell, const Results& results) {
  Difference difference{change, cell.subject, cell.placement, complaint(cell, results), cell.kind};
  if (change == Change::fixed) difference.text = fmt::format("{} is now as expected.", cell_name(cell));
  if (const campaign::Finding* finding = finding_of(cell, results);
      finding != nullptr && cell.status == Status::violated) {
    difference.text += ' ' + finding->witness.value("sentence", "");
    if (!finding->result.empty()) difference.replay = replay_command(finding->result);
  }
  return difference;
}

void compare_cells(const Results& before, const Results& after, CpuComparison& result) {
  const auto old_groups = group_cells(before);
  const auto new_groups = group_cells(after);
  for (const auto& [key, cells] : new_groups) {
    const auto old = old_groups.find(key);
    const std::span<const Cell> was = old != old_groups.end() ? old->second : std::span<const Cell>();
    if (!was.empty() && cells[0].engine != campaign::Engine::bench) ++result.cells;
    if (const auto change = change_of(was, cells))
      result.differences.push_back(difference_of(change->first, change->second, after));
  }
  for (const auto& [key, cells] : old_groups) {
    const Cell& cell = cells[0];
    if (!new_groups.contains(key) && cell.engine != campaign::Engine::bench)
      result.differences.push_back(
          {Change::missing, cell.subject, cell.placement, cell_name(cell) + " is missing."});
  }
}

void match_benchmarks(const Results& before, const Results& after, CpuComparison& result,
                      std::vector<Match>& matches) {
  for (const Benchmark& old : before.benchmarks) {
    const auto fresh = std::ranges::find(after.benchmarks, case_of(old), case_of);
    if (fresh == after.benchmarks.end()) {
      result.differences.push_back({Change::missing, old.subject, old.placement,
                                    "The benchmark of " + describe(old) + " is missing."});
    } else {
      matches.push_back({result.cpu, &old, &*fresh});
      ++result.benchmarks;
    }
  }
}

// A benchmark leaves doubt if a figure is suspect, or none tells anything.
void take_speeds(std::span<const SpeedChange> changes, CpuComparison& result) {
  for (const SpeedChange& change : changes) {
    if (change.cpu != result.cpu) continue;
    const Benchmark& b = *change.after;
    result.speeds.push_back({{"subject", b.subject},
                             {"payload", b.payload},
                             {"placement", b.placement},
                             {"readers", b.readers},
                             {"figure", change.figure},
                             {"base", rounded(change.before_ns)},
                             {"new", rounded(change.after_ns)},
                             {"ratio", rounded(change.ratio)},
                             {"p", rounded(change.chance)},
                             {"change", name(change.drift)},
                             {"reason", change.why}});
    const auto tells = [&](const SpeedChange& other) {
      return other.after == &b && other.drift != Drift::noisy;
    };
    if (change.drift == Drift::same) continue;
    const Change what = change.drift == Drift::slower                            ? Change::slower
                        : change.drift == Drift::faster                          ? Change::faster
                        : !change.suspect && std::ranges::any_of(changes, tells) ? Change::too_noisy
                                                                                 : Change::no_verdict;
    result.differences.push_back({what, b.subject, b.placement, describe(change)});
  }
}

const CpuHistory* find_cpu(const Archive& archive, const std::string& id) {
  const auto found = std::ranges::find(archive.cpus, id, &CpuHistory::id);
  return found != archive.cpus.end() ? &*found : nullptr;
}

CpuComparison without_a_base(const CpuHistory& cpu) {
  CpuComparison result{identity_of(cpu.nights.back().machine)};
  result.differences.push_back({.change = Change::not_compared, .text = "BASE has no result from this CPU."});
  // Whether a failure is new cannot be told, but it is no pass.
  const Results standing = standing_of(cpu);
  for (const auto& [key, cells] : group_cells(standing)) {
    if (const Cell cell = sum_up(cells); cell.status >= Status::missed)
      result.differences.push_back(difference_of(Change::no_verdict, cell, standing));
  }
  return result;
}

}  // namespace

Comparison compare(const Archive& base, const Archive& fresh, double threshold) {
  Comparison comparison{.passed_over = base.passed_over, .threshold = threshold};
  std::ranges::copy(fresh.passed_over, std::back_inserter(comparison.passed_over));
  std::deque<Results> standings;  // The matches point into them.
  std::vector<Match> matches;
  for (const CpuHistory& cpu : fresh.cpus) {
    const CpuHistory* old = find_cpu(base, cpu.id);
    if (old == nullptr) {
      comparison.cpus.push_back(without_a_base(cpu));
      continue;
    }
    const Results& before = standings.emplace_back(standing_of(*old));
    const Results& after = standings.emplace_back(standing_of(cpu));
    const Machine& machine = cpu.nights.back().machine;
    CpuComparison result{.cpu = identity_of(machine),
                         .base_started = old->nights.back().started,
                         .new_started = cpu.nights.back().started,
                         .context = differences(old->nights.back().machine, machine)};
    std::ranges::copy(differences(before, after), std::back_inserter(result.context));
    compare_cells(before, after, result);
    match_benchmarks(before, after, result, matches);
    for (const Night* night : current_nights(cpu)) {
      if (const std::string text = missing_shards(*night); !text.empty())
        result.differences.push_back({.change = Change::no_verdict, .text = text});
    }
    comparison.cpus.push_back(std::move(result));
  }
  for (const CpuHistory& cpu : base.cpus) {
    if (find_cpu(fresh, cpu.id) != nullptr) continue;
    comparison.cpus.push_back(
        {.cpu = identity_of(cpu.nights.back().machine),
         .differences = {{.change = Change::not_compared, .text = "NEW has no result from this CPU."}}});
  }
  const std::vector<SpeedChange> changes = compare_speeds(matches, threshold);
  for (CpuComparison& result : comparison.cpus) {
    take_speeds(changes, result);
    std::ranges::stable_sort(result.differences, {}, &Difference::change);
  }
  return comparison;
}

Outcome outcome_of(const Comparison& comparison) {
  const auto compared = [](const CpuComparison& cpu) { return cpu.cells + cpu.benchmarks > 0; };
  Outcome outcome = std::ranges::any_of(comparison.cpus, compared) && comparison.passed_over.empty()
                        ? Outcome::holds
                        : Outcome::inconclusive;
  for (const CpuComparison& cpu : comparison.cpus) {
    for (const Difference& difference : cpu.differences) {
      if (is_regression(difference.change)) return Outcome::violated;
      if (difference.change == Change::no_verdict) outcome = Outcome::inconclusive;
    }
  }
  return outcome;
}

}  // namespace bhat::reports
