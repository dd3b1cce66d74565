#include "command/reports/index.hpp"

#include <bhat/result_json.hpp>

#include <cmath>

#include "command/reports/document.hpp"

namespace bhat::reports {
namespace {

using campaign::Cell;
using campaign::Finding;

std::map<std::string, std::vector<Cell>> cells_by_subject(const campaign::Results& results) {
  std::map<std::string, std::vector<Cell>> cells;
  for (const Cell& cell : results.cells) {
    if (!cell.subject.empty()) cells[cell.subject].push_back(cell);
  }
  return cells;
}

Json case_json(const Benchmark& b) {
  return {{"subject", b.subject}, {"payload", b.payload}, {"placement", b.placement}, {"readers", b.readers}};
}

Json headline_figures(const Benchmark& b) {
  return {{"writes_per_second", std::llround(rounded(writes_per_second(b)))},
          {"reads_per_second", std::llround(rounded(reads_per_second(b)))},
          {"solo_write_ns", rounded(median(b, &Repetition::solo_write_ns))},
          {"solo_read_ns", rounded(median(b, &Repetition::solo_read_ns))},
          {"read_p99_ns", rounded(median(b, &Repetition::read_p99_ns))}};
}

double typical_latency(const LatencyMap& map) {
  std::vector<double> all;
  for (const auto& row : map.ns)
    std::ranges::copy_if(row, std::back_inserter(all), [](int ns) { return ns > 0; });
  return median(all);
}

Json subjects_json(const CpuHistory& cpu) {
  const campaign::Results standing = standing_of(cpu);
  const auto cells = cells_by_subject(standing);
  const auto groups = group_cells(standing);
  Json subjects = Json::array();
  for (const campaign::SubjectRecord& subject : standing.subjects) {
    const Cell sum = cells.contains(subject.name) ? sum_up(cells.at(subject.name)) : Cell{};
    Json json = subject;
    json.update({{"status", name(sum.status)},
                 {"kind", sum.kind},
                 {"started", ""},
                 {"cells", Json::array()},
                 {"witnesses", Json::array()}});
    for (const auto& [key, alike] : groups) {
      if (alike[0].subject != subject.name) continue;
      Json& cell = json["cells"].emplace_back(sum_up(alike));
      for (const char* field : {"id", "subject"}) cell.erase(field);
      cell["count"] = alike.size();
    }
    for (const Night* night : current_nights(cpu)) {
      if (std::ranges::count(night->subjects, subject.name, &campaign::SubjectRecord::name) > 0)
        json["started"] = night->started;
      for (const Finding& finding : night->violations) {
        if (finding.subject == subject.name) json["witnesses"].push_back(witness_id(cpu, *night, finding));
      }
    }
    subjects.push_back(std::move(json));
  }
  return subjects;
}

Json benchmarks_json(const CpuHistory& cpu) {
  std::map<decltype(case_of(Benchmark{})), Json> latest;
  for (const Night* night : current_nights(cpu)) {
    for (const Benchmark& benchmark : night->benchmarks) {
      Json& json = latest[case_of(benchmark)] = case_json(benchmark);
      json["started"] = night->started;
      json.update(headline_figures(benchmark));
      json["core_to_core_ns"] = rounded(median(benchmark, &Repetition::core_to_core_ns));
      json["latency"] = Json(benchmark)["latency"];
    }
  }
  Json list = Json::array();
  for (auto& [key, json] : latest) list.push_back(std::move(json));
  return list;
}

Json nights_json(const CpuHistory& cpu) {
  Json nights = Json::array();
  const Night* last = nullptr;
  for (const Night& night : cpu.nights) {
    Json statuses = Json::object();
    for (const auto& [subject, cells] : cells_by_subject(night))
      statuses[subject] = name(sum_up(cells).status);
    std::vector<std::string> changed;
    if (last != nullptr) {
      changed = differences(last->machine, night.machine);
      std::ranges::copy(differences(*last, night), std::back_inserter(changed));
    }
    nights.push_back({{"started", night.started},
                      {"campaign", night.name},
                      {"state", name(night.state)},
                      {"seconds", rounded(night.elapsed_seconds)},
                      {"operations", night.cells.empty() ? 0 : sum_up(night.cells).operations},
                      {"core_to_core_ns", typical_latency(night.latency_map)},
                      {"statuses", std::move(statuses)},
                      {"changed", changed}});
    last = &night;
  }
  return nights;
}

Json trends_json(const CpuHistory& cpu) {
  std::map<decltype(case_of(Benchmark{})), Json> trends;
  for (std::size_t night = 0; night < cpu.nights.size(); ++night) {
    for (const Benchmark& benchmark : cpu.nights[night].benchmarks) {
      Json& trend = trends[case_of(benchmark)];
      if (trend.is_null()) trend = case_json(benchmark);
      trend["nights"].push_back(night);
      const Json figures = headline_figures(benchmark);
      for (const auto& figure : figures.items()) trend[figure.key()].push_back(figure.value());
    }
  }
  Json list = Json::array();
  for (auto& [key, json] : trends) list.push_back(std::move(json));
  return list;
}

// All of the current nights', and from earlier nights the first time that each unexpected fault showed.
void add_witnesses(const CpuHistory& cpu, Json& witnesses) {
  const std::vector<const Night*> current = current_nights(cpu);
  std::set<std::pair<std::string, std::string>> seen;
  for (const Night& night : cpu.nights) {
    for (const Finding& finding : night.violations) {
      const bool first = !finding.planted && seen.emplace(finding.subject, finding.kind).second;
      if (!first && std::ranges::count(current, &night) == 0) continue;
      Json json{{"id", witness_id(cpu, night, finding)}, {"cpu", cpu.id}, {"started", night.started}};
      json.update(Json(finding));
      json.erase("result");
      json["replay"] = finding.result.empty() ? "" : replay_command(finding.result);
      witnesses.push_back(std::move(json));
    }
  }
}

Json cpu_json(const CpuHistory& cpu) {
  const Night& last = cpu.nights.back();
  const LatencyMap* map = &last.latency_map;
  for (const Night* night : current_nights(cpu)) {
    if (night->latency_map.cpus.size() >= map->cpus.size()) map = &night->latency_map;
  }
  return {{"id", cpu.id},
          {"name", last.machine.cpu_model},
          {"machine", bhat::to_json(last.machine)},
          {"latency_map", bhat::to_json(*map)},
          {"subjects", subjects_json(cpu)},
          {"benchmarks", benchmarks_json(cpu)},
          {"nights", nights_json(cpu)},
          {"trends", trends_json(cpu)}};
}

}  // namespace

Json make_index(const Archive& archive, std::span<const Attention> attention) {
  Json index{
      {"format", "bhat-index"}, {"version", 1}, {"generated", show_time(std::chrono::system_clock::now())}};
  for (const char* list : {"passed_over", "attention", "cpus", "witnesses"}) index[list] = Json::array();
  for (const auto& [file, reason] : archive.passed_over)
    index["passed_over"].push_back({{"file", file}, {"reason", reason}});
  for (const Attention& one : attention) {
    index["attention"].push_back({{"severity", one.concern <= Concern::slowdown ? "failure" : "warning"},
                                  {"what", kConcernNames.at(static_cast<std::size_t>(one.concern))},
                                  {"cpu", one.cpu},
                                  {"subject", one.subject},
                                  {"text", one.text},
                                  {"witness", one.witness}});
  }
  for (const CpuHistory& cpu : archive.cpus) {
    Json json = cpu_json(cpu);
    // A cloud gives several generations one name.
    const auto same_name = [&](const CpuHistory& other) {
      return other.nights.back().machine.cpu_model == cpu.nights.back().machine.cpu_model;
    };
    if (std::ranges::count_if(archive.cpus, same_name) > 1)
      json["name"] = identity_of(cpu.nights.back().machine);
    index["cpus"].push_back(std::move(json));
    add_witnesses(cpu, index["witnesses"]);
  }
  return index;
}

}  // namespace bhat::reports
