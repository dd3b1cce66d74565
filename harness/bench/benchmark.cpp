#include <bhat/error.hpp>
#include <bhat/internal/benchmark.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace bhat {

std::string describe(const Benchmark& benchmark) {
  return fmt::format("{}, {} B, {}, {}", benchmark.subject, benchmark.payload, benchmark.placement,
                     show_count(benchmark.readers, "reader"));
}

std::vector<double> taken(const Benchmark& benchmark, double Repetition::*figure) {
  std::vector<double> values;
  for (const Repetition& repetition : benchmark.repetitions) {
    if (repetition.*figure > 0) values.push_back(repetition.*figure);
  }
  return values;
}

double median(const Benchmark& benchmark, double Repetition::*figure) {
  return median(taken(benchmark, figure));
}

double writes_per_second(const Benchmark& benchmark) {
  return per_second(median(benchmark, &Repetition::write_ns));
}

double reads_per_second(const Benchmark& benchmark) {
  return benchmark.readers * per_second(median(benchmark, &Repetition::read_ns));
}

void to_json(Json& json, const Benchmark& benchmark) {
  json = {{"subject", benchmark.subject},
          {"payload", benchmark.payload},
          {"placement", benchmark.placement},
          {"readers", benchmark.readers},
          {"compiler", benchmark.compiler},
          {"flags", benchmark.flags},
          {"writes_per_second", rounded(writes_per_second(benchmark))},
          {"reads_per_second", rounded(reads_per_second(benchmark))},
          {"latency", {{"percentiles", kPercentiles}}}};
  for (const auto& [key, curve] : kCurves) {
    Json& values = json["latency"][key] = Json::array();
    for (const double value : benchmark.latency.*curve) values.push_back(rounded(value));
  }
  for (const auto& [key, figure] : kFigures) {
    Json& values = json["repetitions"][key] = Json::array();
    for (const Repetition& repetition : benchmark.repetitions) values.push_back(rounded(repetition.*figure));
  }
}

void from_json(const Json& json, Benchmark& benchmark) {
  benchmark = {json.at("subject"), json.at("payload"),  json.at("placement"),
               json.at("readers"), json.at("compiler"), json.at("flags")};
  for (const auto& [key, curve] : kCurves) {
    json.at("latency").at(key).get_to(benchmark.latency.*curve);
    if (const std::size_t size = (benchmark.latency.*curve).size(); size != 0 && size != kPercentiles.size())
      throw Error("the latency {} of {} has {} percentiles", key, describe(benchmark), size);
  }
  benchmark.repetitions.resize(json.at("repetitions").at(kFigures[0].first).size());
  for (const auto& [key, figure] : kFigures) {
    const Json& values = json["repetitions"].at(key);
    for (std::size_t i = 0; i < benchmark.repetitions.size(); ++i)
      benchmark.repetitions[i].*figure = values.at(i);
  }
}

}  // namespace bhat
