#include "command/reports/comparison.hpp"

#include <fmt/format.h>

#include <deque>

namespace bhat::reports {
namespace {

using campaign::Cell;
using campaign::Results;
using campaign::Status;

struct Standing {
  explicit Standing(const CpuHistory& cpu) : all(standing_of(cpu)), hosts(standing_by_host(cpu)) {}

  [[nodiscard]] const HostResults* find(const std::string& name) const {
    const auto found =
        std::ranges::find_if(hosts, [&](const HostResults& host) { return host.machine.host == name; });
    return found != hosts.end() ? &*found : nullptr;
  }

  Results all;
  std::vector<HostResults> hosts;
};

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
  Difference difference{change,    cell.subject, cell.placement, complaint(cell, results),
                        cell.kind, "",           cell.host,      cell.cpus};
  if (change == Change::fixed)
    difference.text =
        fmt::format("{} is now as expected{}.", cell_name(cell), cell.host.empty() ? "" : " on " + cell.host);
  if (const campaign::Finding* finding = finding_of(cell, results);
      finding != nullptr && cell.status == Status::violated) {
    difference.text += ' ' + describe(*finding);
    if (cell.cpus.empty()) difference.cpus = finding->cpus;
    if (!finding->result.empty()) difference.replay = replay_command(finding->result);
  }
  return difference;
}

std::map<std::string, std::vector<Cell>> by_host(std::span<const Cell> cells) {
  std::map<std::string, std::vector<Cell>> hosts;
  for (const Cell& cell : cells) hosts[cell.host].push_back(cell);
  return hosts;
}

// Each host is held against itself. One that BASE lacks is held against all the others, so that a baseline
// from elsewhere will do; but its pass does not show that their failure is mended.
void compare_hosts(std::span<const Cell> before, std::span<const Cell> after, const Results& results,
                   bool same_fleet, CpuComparison& result) {
  const auto old_hosts = by_host(before);
  const auto new_hosts = by_host(after);
  for (const auto& [host, cells] : new_hosts) {
    const bool known = old_hosts.contains(host);
    auto change = change_of(known ? old_hosts.at(host) : before, cells);
    if (change && !known && same_fleet && change->first == Change::still_failing)
      change = change_of({}, cells);
    if (change && (change->first != Change::fixed || known || old_hosts.contains("")))
      result.differences.push_back(difference_of(change->first, change->second, results));
  }
  for (const auto& [host, cells] : old_hosts) {
    const Cell cell = sum_up(cells);
    if (host.empty() || new_hosts.contains(host) || cell.status < Status::missed) continue;
    result.differences.push_back(
        {.change = same_fleet ? Change::no_verdict : Change::not_compared,
         .subject = cell.subject,
         .placement = cell.placement,
         .text = fmt::format("{} failed on {} in BASE, and NEW did not run it there.", cell_name(cell), host),
         .host = host});
  }
}

void compare_cells(const Results& before, const Results& after, bool same_fleet, CpuComparison& result) {
  const auto old_groups = group_cells(before);
  const auto new_groups = group_cells(after);
  for (const auto& [key, cells] : new_groups) {
    const auto old = old_groups.find(key);
    const std::span<const Cell> was = old != old_groups.end() ? old->second : std::span<const Cell>();
    if (!was.empty() && cells[0].engine != campaign::Engine::bench) ++result.cells;
    compare_hosts(was, cells, after, same_fleet, result);
  }
  for (const auto& [key, cells] : old_groups) {
    const Cell& cell = cells[0];
    if (!new_groups.contains(key) && cell.engine != campaign::Engine::bench)
      result.differences.push_back(
          {Change::missing, cell.subject, cell.placement, cell_name(cell) + " is missing."});
  }
}

// Likewise, each against the same host's if BASE has that.
void match_benchmarks(const Standing& before, const Standing& after, CpuComparison& result,
                      std::vector<Match>& matches) {
  const auto like = [](const Results& results, const Benchmark& benchmark) -> const Benchmark* {
    const auto found = std::ranges::find(results.benchmarks, case_of(benchmark), case_of);
    return found != results.benchmarks.end() ? &*found : nullptr;
  };
  for (const Benchmark& old : before.all.benchmarks) {
    if (like(after.all, old) == nullptr)
      result.differences.push_back({Change::missing, old.subject, old.placement,
                                    "The benchmark of " + describe(old) + " is missing."});
  }
  for (const HostResults& host : after.hosts) {
    const HostResults* same = before.find(host.machine.host);
    for (const Benchmark& fresh : host.benchmarks) {
      const Benchmark* old =
          same != nullptr && like(*same, fresh) != nullptr ? like(*same, fresh) : like(before.all, fresh);
      if (old == nullptr) continue;
      matches.push_back({result.cpu, old, &fresh, host.machine.host});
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
                             {"host", change.host},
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
    result.differences.push_back({what, b.subject, b.placement, describe(change), "", "", change.host});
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
  for (const HostResults& host : standing_by_host(cpu)) {
    for (const auto& [key, cells] : group_cells(host)) {
      if (const Cell cell = sum_up(cells); cell.status >= Status::missed)
        result.differences.push_back(difference_of(Change::no_verdict, cell, host));
    }
  }
  return result;
}

std::vector<std::string> context_of(const Standing& before, const Machine& last_before,
                                    const Standing& after) {
  std::vector<std::string> lines;
  for (const HostResults& host : after.hosts) {
    const HostResults* same = before.find(host.machine.host);
    for (const std::string& line : differences(same != nullptr ? same->machine : last_before, host.machine))
      lines.push_back(after.hosts.size() > 1 ? fmt::format("{}, on {}", line, host.machine.host) : line);
  }
  std::ranges::copy(differences(before.all, after.all), std::back_inserter(lines));
  return lines;
}

void note_missing_hosts(const Standing& before, const Standing& after, CpuComparison& result) {
  for (const HostResults& host : before.hosts) {
    if (const std::string& name = host.machine.host; !name.empty() && after.find(name) == nullptr)
      result.differences.push_back({.change = Change::not_compared,
                                    .text = fmt::format("NEW has no result from {}.", name),
                                    .host = name});
  }
}

CpuComparison compare_cpu(const CpuHistory& old, const CpuHistory& cpu, std::deque<Standing>& standings,
                          std::vector<Match>& matches) {
  const Standing& before = standings.emplace_back(old);
  const Standing& after = standings.emplace_back(cpu);
  CpuComparison result{.cpu = identity_of(cpu.nights.back().machine),
                       .base_started = old.nights.back().started,
                       .new_started = cpu.nights.back().started,
                       .context = context_of(before, old.nights.back().machine, after)};
  const bool same_fleet = std::ranges::any_of(
      after.hosts, [&](const HostResults& host) { return before.find(host.machine.host) != nullptr; });
  compare_cells(before.all, after.all, same_fleet, result);
  // A batch goes to whichever nodes are free.
  if (same_fleet && cpu.nights.back().batch.empty()) note_missing_hosts(before, after, result);
  match_benchmarks(before, after, result, matches);
  std::set<std::string> gaps;
  for (const Night* night : current_nights(cpu)) {
    if (const std::string text = missing_shards(*night); !text.empty() && gaps.insert(text).second)
      result.differences.push_back({.change = Change::no_verdict, .text = text});
  }
  return result;
}

}  // namespace

Comparison compare(const Archive& base, const Archive& fresh, double threshold) {
  Comparison comparison{.passed_over = base.passed_over, .threshold = threshold};
  std::ranges::copy(fresh.passed_over, std::back_inserter(comparison.passed_over));
  std::deque<Standing> standings;  // The matches point into them.
  std::vector<Match> matches;
  for (const CpuHistory& cpu : fresh.cpus) {
    const CpuHistory* old = find_cpu(base, cpu.id);
    CpuComparison& result = comparison.cpus.emplace_back(
        old != nullptr ? compare_cpu(*old, cpu, standings, matches) : without_a_base(cpu));
    const std::vector<HostResults> hosts = standing_by_host(cpu);
    result.suspects = find_suspects(hosts);
    for (const HostResults& host : hosts) {
      if (!host.machine.host.empty()) result.hosts.push_back(host.machine.host);
    }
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
