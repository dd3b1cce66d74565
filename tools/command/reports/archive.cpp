#include "command/reports/archive.hpp"

#include <bhat/error.hpp>
#include <bhat/internal/digest.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "command/reports/result_file.hpp"
#include "command/reports/standing.hpp"

namespace bhat::reports {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> json_files(const fs::path& path, std::vector<PassedOver>& passed_over) {
  std::error_code error;
  if (!is_directory(path, error)) return {path};
  std::vector<fs::path> files;
  for (fs::directory_iterator at(path, error); !error && at != fs::directory_iterator();
       at.increment(error)) {
    // Hidden files are drafts, or what another system keeps beside a file.
    if (at->path().filename().string().starts_with('.')) continue;
    std::error_code ignored;
    if (at->is_directory(ignored) && !at->is_symlink(ignored)) {
      std::ranges::move(json_files(*at, passed_over), std::back_inserter(files));
    } else if (at->path().extension() == ".json" && !at->is_other(ignored)) {
      files.push_back(*at);
    }
  }
  if (error) passed_over.push_back({path, error.message()});
  std::ranges::sort(files);
  return files;
}

// The first release knew an AArch64 chip by its first core, and took bins of frequency for types of core.
void take_later_names(Night& old, std::span<const Machine> later) {
  const auto but_kind = [](const Cpu& cpu) { return std::tie(cpu.id, cpu.core, cpu.package); };
  const auto same_chip = [&](const Machine& machine) { return has_same_cpu(old.machine, machine); };
  const auto same_cpus = [&](const Machine& machine) {
    return same_chip(machine) && std::ranges::equal(old.machine.cpus, machine.cpus, {}, but_kind, but_kind);
  };
  if (const auto machine = std::ranges::find_if(later, same_cpus);
      machine != later.end() &&
      !std::ranges::equal(old.machine.cpus, machine->cpus, {}, &Cpu::kind, &Cpu::kind)) {
    rename_placements(old, old.machine.cpus, machine->cpus);
    std::tie(old.machine.cpus, old.machine.topology) = std::tie(machine->cpus, machine->topology);
  }
  if (const auto machine = std::ranges::find_if(later, same_chip); machine != later.end())
    std::tie(old.machine.cpu_id, old.machine.cpu_model) = std::tie(machine->cpu_id, machine->cpu_model);
}

void take_later_names(std::span<Night> parts, const Archive& later) {
  std::vector<Machine> machines;
  std::set<std::string> seen;
  const auto note = [&](const Night& night) {
    if (!night.machine.host.empty() &&
        seen.insert(identity_of(night.machine) + night.machine.topology).second)
      machines.push_back(night.machine);
  };
  std::ranges::for_each(parts, note);
  for (const CpuHistory& cpu : later.cpus) std::ranges::for_each(cpu.nights, note);
  for (Night& part : parts) {
    if (part.machine.host.empty()) take_later_names(part, machines);
  }
}

using Run = std::vector<Night>;  // Its shards.

// Shards with no batch to name their night belong together if they started within one.
bool is_shard_of(const Night& shard, const Run& run) {
  const Night& first = run[0];
  return std::tie(shard.name, shard.config, shard.plan, shard.batch, shard.shard.count) ==
             std::tie(first.name, first.config, first.plan, first.batch, first.shard.count) &&
         std::ranges::count(run, shard.shard, &Night::shard) == 0 &&
         (!shard.batch.empty() || shard.began - first.began < kOneNight);
}

// Two hosts may each run all the shards, so a run on its own host is preferred.
void add_shard(std::vector<Run>& runs, Night shard) {
  Run* found = nullptr;
  for (auto run = runs.rbegin(); run != runs.rend() && shard.shard.count > 1; ++run) {
    if (is_shard_of(shard, *run) && (found == nullptr || (found->back().machine.host != shard.machine.host &&
                                                          run->back().machine.host == shard.machine.host)))
      found = &*run;
  }
  (found != nullptr ? *found : runs.emplace_back()).push_back(std::move(shard));
}

// A shard that was requeued has cells from earlier hosts. Its sums stay with the last.
std::vector<Night> split_by_host(Night shard) {
  std::vector<Night> parts;
  for (;;) {
    const auto cell =
        std::ranges::find_if(shard.cells, [&](const auto& one) { return one.host != shard.machine.host; });
    if (cell == shard.cells.end()) break;
    const std::string host = cell->host;
    const auto is_its = [&](const auto& item) { return item.host == host; };
    Night& part = parts.emplace_back(shard);
    part.machine.host = host;
    part.latency_map = {};
    part.benchmarks = {};
    part.elapsed_seconds = 0;
    for (campaign::SubjectRecord& subject : part.subjects) subject = {subject.name, subject.expect};
    std::erase_if(part.cells, std::not_fn(is_its));
    std::erase_if(part.violations, std::not_fn(is_its));
    std::erase_if(shard.cells, is_its);
    std::erase_if(shard.violations, is_its);
  }
  parts.push_back(std::move(shard));
  return parts;
}

// A night for each of its hosts.
void add_run(std::vector<Night>& nights, Run run, std::size_t number) {
  std::set<int> shards;
  std::set<CellKey> keys;
  for (const Night& shard : run) {
    shards.insert(shard.shard.index);
    for (const campaign::Cell& cell : shard.cells) keys.emplace(cell.subject, cell.engine, cell.placement);
  }
  const auto first = std::ssize(nights);
  for (Night& shard : run) {
    for (Night& part : split_by_host(std::move(shard))) {
      const auto night = std::find_if(nights.begin() + first, nights.end(), [&](const Night& other) {
        return other.machine.host == part.machine.host;
      });
      if (night == nights.end()) {
        std::tie(part.run, part.shards, part.keys) = std::tie(number, shards, keys);
        nights.push_back(std::move(part));
        continue;
      }
      add(*night, part);
      night->state = std::max(night->state, part.state);
      night->ended = std::max(night->ended, part.ended);
      night->elapsed_seconds += part.elapsed_seconds;
    }
  }
}

std::string caches_of(const Machine& machine) {
  const auto count = [&](int Cpu::*level) {
    std::set<int> caches;
    for (const Cpu& cpu : machine.cpus) caches.insert(cpu.*level);
    return caches.size() - caches.count(-1);
  };
  return fmt::format("{} L2 and {} L3", count(&Cpu::l2), count(&Cpu::l3));
}

void note_difference(std::vector<std::string>& lines, std::string_view what, std::string_view before,
                     std::string_view after) {
  const std::string line = fmt::format("{}: {} → {}", what, before, after);
  if (before != after && std::ranges::count(lines, line) == 0) lines.push_back(line);
}

using Build = std::pair<std::string, std::string>;

std::map<std::string, Build> builds_of(const campaign::Results& results) {
  std::map<std::string, Build> builds;
  for (const auto& subject : results.subjects) builds[subject.name] = {subject.compiler, subject.flags};
  for (const Benchmark& benchmark : results.benchmarks)
    builds[benchmark.subject] = {benchmark.compiler, benchmark.flags};
  return builds;
}

}  // namespace

std::string identity_of(const Machine& machine) {
  return fmt::format("{} ({})", machine.cpu_model, machine.cpu_id);
}

Archive read_archive(const fs::path& path, const Archive& later) {
  if (std::error_code error; !exists(path, error))
    throw Error("there is no file or folder {}", path.string());
  Archive archive;
  std::vector<Night> parts;
  for (const fs::path& file : json_files(path, archive.passed_over)) {
    try {
      std::ranges::move(read_result_file(file, file == path), std::back_inserter(parts));
    } catch (const Error& error) {
      archive.passed_over.push_back({file, error.what()});
    }
  }
  take_later_names(parts, later);
  // The same result may be there twice, as a file and as what --json printed. The one that got furthest
  // counts.
  const auto key = [](const Night& n) {
    return std::tie(n.began, n.series, n.shard.index, n.seed, n.machine.cpu_model, n.machine.cpu_id,
                    n.machine.host, n.machine.topology, n.machine.microcode, n.machine.kernel);
  };
  std::ranges::stable_sort(parts, std::greater(), &Night::elapsed_seconds);
  std::ranges::stable_sort(parts, {}, key);
  parts.erase(std::unique(parts.begin(), parts.end(),
                          [&](const Night& a, const Night& b) { return key(a) == key(b); }),
              parts.end());

  std::map<std::string, std::vector<Run>> by_cpu;
  for (Night& part : parts) {
    std::vector<Run>& runs = by_cpu[identity_of(part.machine)];
    add_shard(runs, std::move(part));
  }
  for (auto& [identity, runs] : by_cpu) {
    std::vector<Night> nights;
    for (std::size_t number = 0; number < runs.size(); ++number)
      add_run(nights, std::move(runs[number]), number);
    std::ranges::stable_sort(nights, {}, &Night::began);
    mark_current(nights);
    const std::string id = slug(nights[0].machine.cpu_id) + '-' + digest(identity).substr(0, 6);
    archive.cpus.push_back({id, std::move(nights)});
  }
  return archive;
}

std::map<CellKey, std::vector<campaign::Cell>> group_cells(const campaign::Results& results) {
  std::map<CellKey, std::vector<campaign::Cell>> groups;
  for (const campaign::Cell& cell : results.cells)
    groups[{cell.subject, cell.engine, cell.placement}].push_back(cell);
  return groups;
}

std::string missing_shards(const Night& night) {
  std::vector<int> missing;
  for (int index = 1; index <= night.shard.count && missing.size() < 100; ++index) {
    if (!night.shards.contains(index)) missing.push_back(index);
  }
  if (missing.empty()) return "";
  return fmt::format("Of the {} shards of {}, there is no result from {}.", night.shard.count, night.name,
                     fmt::join(missing, ", "));
}

std::vector<std::string> differences(const Machine& before, const Machine& after) {
  std::vector<std::string> lines;
  note_difference(lines, "microcode", before.microcode, after.microcode);
  note_difference(lines, "kernel", before.kernel, after.kernel);
  note_difference(lines, "governor", before.governor, after.governor);
  note_difference(lines, "hypervisor", before.hypervisor ? "yes" : "no", after.hypervisor ? "yes" : "no");
  note_difference(lines, "topology", before.topology, after.topology);
  // They decide the placements, and a virtual machine may be shown other ones from one day to the next.
  if (before.topology == after.topology)
    note_difference(lines, "caches", caches_of(before), caches_of(after));
  return lines;
}

std::vector<std::string> differences(const campaign::Results& before, const campaign::Results& after) {
  std::vector<std::string> lines;
  const auto old_builds = builds_of(before);
  for (const auto& [subject, build] : builds_of(after)) {
    const auto old = old_builds.find(subject);
    if (old == old_builds.end()) continue;
    note_difference(lines, "compiler", old->second.first, build.first);
    note_difference(lines, "flags", old->second.second, build.second);
  }
  return lines;
}

}  // namespace bhat::reports
