#include "command/reports/archive.hpp"

#include <bhat/error.hpp>
#include <bhat/internal/digest.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

#include <algorithm>

#include "command/reports/result_file.hpp"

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

// Shards with no batch to name their night belong together if they started within half a day.
bool is_shard_of(const Night& shard, const Night& night) {
  return std::tie(shard.name, shard.config, shard.plan, shard.batch, shard.shard.count) ==
             std::tie(night.name, night.config, night.plan, night.batch, night.shard.count) &&
         !night.shards.contains(shard.shard.index) &&
         (!shard.batch.empty() ||
          *parse_time(shard.started) - *parse_time(night.started) < std::chrono::hours(12));
}

void file_night(std::vector<Night>& nights, Night part) {
  const auto night =
      std::find_if(nights.rbegin(), nights.rend(), [&](const Night& n) { return is_shard_of(part, n); });
  if (night == nights.rend()) return nights.push_back(std::move(part));
  add(*night, part);
  night->shards.insert(part.shard.index);
  night->state = std::max(night->state, part.state);
  night->ended = std::max(night->ended, part.ended);
  night->elapsed_seconds += part.elapsed_seconds;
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

Archive read_archive(const fs::path& path) {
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
  // The same result may be there twice, as a file and as what --json printed. The one that got furthest
  // counts.
  const auto key = [](const Night& n) {
    return std::tuple(parse_time(n.started), n.series, n.shard.index, n.seed, identity_of(n.machine));
  };
  std::ranges::stable_sort(parts, std::greater(), &Night::elapsed_seconds);
  std::ranges::stable_sort(parts, {}, key);
  parts.erase(std::unique(parts.begin(), parts.end(),
                          [&](const Night& a, const Night& b) { return key(a) == key(b); }),
              parts.end());

  std::map<std::string, std::vector<Night>> by_cpu;
  for (Night& part : parts) {
    std::vector<Night>& nights = by_cpu[identity_of(part.machine)];
    file_night(nights, std::move(part));
  }
  for (auto& [identity, nights] : by_cpu) {
    const std::string id = slug(nights[0].machine.cpu_id) + '-' + digest(identity).substr(0, 6);
    archive.cpus.push_back({id, std::move(nights)});
  }
  return archive;
}

std::vector<const Night*> current_nights(const CpuHistory& cpu) {
  std::vector<const Night*> current;
  std::map<std::string_view, const Night*> latest;
  for (std::size_t at = cpu.nights.size(); at-- > 0;) {
    const Night& night = cpu.nights[at];
    const Night& last = *latest.try_emplace(night.series, &night).first->second;
    // Nodes of another type may have waited in a queue.
    const auto slack =
        std::chrono::hours(night.machine.topology != last.machine.topology && !night.batch.empty() ? 12 : 0);
    if (&night == &last || night.ended + slack > *parse_time(last.started) + std::chrono::seconds(1))
      current.insert(current.begin(), &night);
  }
  return current;
}

campaign::Results standing_of(const CpuHistory& cpu) {
  campaign::Results standing;
  for (const Night* night : current_nights(cpu)) add(standing, *night);
  return standing;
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
