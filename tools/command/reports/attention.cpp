#include "command/reports/attention.hpp"

#include <bhat/internal/digest.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

#include "command/reports/speed.hpp"

namespace bhat::reports {
namespace {

using campaign::Status;

const Night* night_before(const CpuHistory& cpu, const Night& night,
                          const std::function<bool(const Night&)>& suits) {
  for (auto at = &night - cpu.nights.data(); at-- > 0;) {
    if (suits(cpu.nights[at])) return &cpu.nights[at];
  }
  return nullptr;
}

void attend_to_cells(const CpuHistory& cpu, const Night& night, std::vector<Attention>& list) {
  const auto groups = group_cells(night);
  for (const auto& [key, cells] : groups) {
    const campaign::Cell cell = sum_up(cells);
    if (cell.status <= Status::not_run) continue;
    Attention attention{cell.status == Status::violated ? Concern::violation
                        : cell.status == Status::missed ? Concern::missed_fault
                                                        : Concern::inconclusive,
                        cpu.id, cell.subject, complaint(cell, night)};
    if (const campaign::Finding* finding = finding_of(cell, night)) {
      attention.witness = witness_id(cpu, night, *finding);
      attention.text += ' ' + finding->witness.value("sentence", "");
      if (std::ranges::count(list, attention.witness, &Attention::witness) > 0) continue;
    }
    list.push_back(std::move(attention));
  }

  if (const std::string text = missing_shards(night); !text.empty())
    return list.push_back({Concern::missing, cpu.id, "", text});
  if (const auto left = std::ranges::count(night.cells, Status::not_run, &campaign::Cell::status); left > 0) {
    list.push_back(
        {Concern::unfinished, cpu.id, "",
         fmt::format(
             "{} {}: {} of {} did not run.", night.name.empty() ? night.cells[0].subject : night.name,
             night.state == campaign::State::running ? "is still running, or was killed" : "was interrupted",
             left, show_count(night.cells.size(), "cell"))});
  }
  const Night* last =
      night_before(cpu, night, [&](const Night& other) { return other.series == night.series; });
  if (last == nullptr) return;
  for (const auto& [key, cells] : group_cells(*last)) {
    if (groups.contains(key) || cells[0].subject.empty()) continue;
    list.push_back({Concern::missing, cpu.id, cells[0].subject,
                    fmt::format("{} ({}, {}) ran the time before, but not this time.", cells[0].subject,
                                name(cells[0].engine), cells[0].placement)});
  }
}

// The latest benchmark of each case, with the one before it.
void match_with_the_last(const CpuHistory& cpu, std::vector<Match>& matches) {
  std::set<decltype(case_of(Benchmark{}))> seen;
  std::vector<const Night*> current = current_nights(cpu);
  std::ranges::reverse(current);
  for (const Night* night : current) {
    for (const Benchmark& benchmark : night->benchmarks) {
      if (!seen.insert(case_of(benchmark)).second) continue;
      const auto like = [&](const Night& other) {
        return std::ranges::find(other.benchmarks, case_of(benchmark), case_of);
      };
      if (const Night* last = night_before(
              cpu, *night, [&](const Night& other) { return like(other) != other.benchmarks.end(); }))
        matches.push_back({cpu.id, &*like(*last), &benchmark});
    }
  }
}

// Only a CPU that reports regularly can fall silent: when others have gone on without it, or it is well
// overdue.
void attend_to_silence(const Archive& archive, std::vector<Attention>& list) {
  constexpr double kDay = 86400;
  const auto time_of = [](const Night& night) {
    return Seconds(parse_time(night.started)->time_since_epoch()).count();
  };
  const double now = Seconds(std::chrono::system_clock::now().time_since_epoch()).count();
  double latest = 0;
  for (const CpuHistory& cpu : archive.cpus) latest = std::max(latest, time_of(cpu.nights.back()));
  for (const CpuHistory& cpu : archive.cpus) {
    std::vector<double> gaps;
    for (std::size_t at = 1; at < cpu.nights.size(); ++at) {
      if (const double gap = time_of(cpu.nights[at]) - time_of(cpu.nights[at - 1]); gap > kDay / 2)
        gaps.push_back(gap);
    }
    const double usual = median(gaps);
    const double last = time_of(cpu.nights.back());
    if ((gaps.empty() || latest - last < 0.75 * usual) && (gaps.size() < 2 || now - last < 1.5 * usual))
      continue;
    list.push_back({Concern::silent, cpu.id, "",
                    fmt::format("It usually reports every {}, but its last result is from {}.",
                                show_seconds(usual), cpu.nights.back().started.substr(0, 10))});
  }
}

}  // namespace

std::string witness_id(const CpuHistory& cpu, const Night& night, const campaign::Finding& finding) {
  return digest(Json{cpu.id, night.series, night.started, &finding - night.violations.data()}.dump(
      -1, ' ', false, Json::error_handler_t::replace));
}

std::vector<Attention> needing_attention(const Archive& archive) {
  std::vector<Attention> list;
  std::vector<Match> matches;
  for (const CpuHistory& cpu : archive.cpus) {
    for (const Night* night : current_nights(cpu)) attend_to_cells(cpu, *night, list);
    match_with_the_last(cpu, matches);
  }
  // One line for a subject, with its worst figure.
  std::vector<SpeedChange> changes = compare_speeds(matches, kUsualThreshold);
  std::ranges::stable_sort(changes, std::greater(), &SpeedChange::ratio);
  std::set<std::pair<std::string, std::string>> told;
  for (const SpeedChange& change : changes) {
    if (change.drift == Drift::slower && told.emplace(change.cpu, change.after->subject).second)
      list.push_back({Concern::slowdown, change.cpu, change.after->subject, describe(change)});
  }
  attend_to_silence(archive, list);
  for (const auto& [file, reason] : archive.passed_over)
    list.push_back({Concern::damaged, "", "", fmt::format("{} was passed over: {}", file, reason)});
  std::ranges::stable_sort(list, {}, &Attention::concern);
  return list;
}

}  // namespace bhat::reports
