#include "reports/comparison.hpp"

#include <fmt/core.h>

#include <deque>

namespace bhat::reports {
namespace {

using campaign::Cell;
using campaign::Harvest;
using campaign::Status;

std::string cell_name(const Cell& cell) {
  return fmt::format("{} ({}, {})", cell.subject, name(cell.engine), cell.placement);
}

std::optional<Change> change_of(std::optional<Status> before, Status after) {
  if (after == Status::violated) return before == after ? Change::still_failing : Change::new_violation;
  if (after == Status::missed) return before == after ? Change::still_failing : Change::fault_not_caught;
  if (after == Status::inconclusive) return Change::no_verdict;
  if (after == Status::not_run) return before && before != after ? Change::missing : Change::no_verdict;
  if (before >= Status::missed) return Change::fixed;
  if (before == Status::caught && after == Status::holds) return Change::fixed;
  return std::nullopt;
}

Difference difference_of(Change change, const Cell& cell, const Harvest& harvest) {
  Difference difference{change, cell.subject, cell.placement, complaint(cell, harvest), cell.kind};
  if (change == Change::fixed) difference.text = fmt::format("{} is now as expected.", cell_name(cell));
  if (const campaign::Finding* finding = finding_of(cell, harvest);
      finding != nullptr && cell.status == Status::violated) {
    difference.text += ' ' + finding->witness.value("sentence", "");
    if (!finding->result.empty()) difference.replay = replay_command(finding->result);
  }
  return difference;
}

void compare_cells(const Harvest& before, const Harvest& after, CpuComparison& result) {
  const auto old_groups = group_cells(before);
  const auto new_groups = group_cells(after);
  for (const auto& [key, cells] : new_groups) {
    const auto old = old_groups.find(key);
    const Cell cell = sum_up(cells);
    const auto was = old != old_groups.end() ? std::optional(sum_up(old->second).status) : std::nullopt;
    if (was && cell.engine != campaign::Engine::bench) ++result.cells;
    if (const auto change = change_of(was, cell.status))
      result.differences.push_back(difference_of(*change, cell, after));
  }
  for (const auto& [key, cells] : old_groups) {
    const Cell& cell = cells[0];
    if (!new_groups.contains(key) && cell.engine != campaign::Engine::bench)
      result.differences.push_back(
          {Change::missing, cell.subject, cell.placement, cell_name(cell) + " is missing."});
  }
}

void match_benchmarks(const Harvest& before, const Harvest& after, CpuComparison& result,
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

// A benchmark leaves doubt only if none of its figures tells anything.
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
    const Change what = change.drift == Drift::slower         ? Change::slower
                        : change.drift == Drift::faster       ? Change::faster
                        : std::ranges::any_of(changes, tells) ? Change::too_noisy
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
  const Harvest standing = standing_of(cpu);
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
  std::deque<Harvest> standings;  // The matches point into them.
  std::vector<Match> matches;
  for (const CpuHistory& cpu : fresh.cpus) {
    const CpuHistory* old = find_cpu(base, cpu.id);
    if (old == nullptr) {
      comparison.cpus.push_back(without_a_base(cpu));
      continue;
    }
    const Harvest& before = standings.emplace_back(standing_of(*old));
    const Harvest& after = standings.emplace_back(standing_of(cpu));
    const Machine& machine = cpu.nights.back().machine;
    CpuComparison result{.cpu = identity_of(machine),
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
      if (difference.change <= Change::slower) return Outcome::violated;
      if (difference.change == Change::no_verdict) outcome = Outcome::inconclusive;
    }
  }
  return outcome;
}

}  // namespace bhat::reports
