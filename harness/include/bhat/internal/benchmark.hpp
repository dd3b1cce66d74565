// What a benchmark measured. docs/benchmarks.md explains each figure.
#pragma once

#include <bhat/internal/samples.hpp>
#include <bhat/verdict_json.hpp>

#include <array>
#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

namespace bhat {

inline constexpr int kBenchVersion = 1;

/// One repetition, in nanoseconds. 0 is a figure that could not be taken.
struct Repetition {
  double write_ns = 0;  ///< An operation's mean time, with both sides flat out.
  double read_ns = 0;
  double solo_write_ns = 0;  ///< With the other side at rest.
  double solo_read_ns = 0;
  double write_p50_ns = 0;
  double write_p99_ns = 0;
  double read_p50_ns = 0;
  double read_p99_ns = 0;
  double age_p50_ns = 0;
  /// The state of the machine, taken in between the subject's rounds.
  double core_to_core_ns = 0;
  double reference_ns = 0;
  double reference_write_ns = 0;  ///< Alone, and on the CPUs that the subject had alone.
  double reference_read_ns = 0;
};

/// Nanoseconds at kPercentiles: the median over the repetitions, but for the extremes, which are overall.
struct LatencyCurves {
  std::vector<double> write_ns;
  std::vector<double> read_ns;
  std::vector<double> age_ns;
};

// By their names in JSON.
inline constexpr std::array<std::pair<const char*, double Repetition::*>, 13> kFigures{{
    {"write_ns", &Repetition::write_ns},
    {"read_ns", &Repetition::read_ns},
    {"solo_write_ns", &Repetition::solo_write_ns},
    {"solo_read_ns", &Repetition::solo_read_ns},
    {"write_p50_ns", &Repetition::write_p50_ns},
    {"write_p99_ns", &Repetition::write_p99_ns},
    {"read_p50_ns", &Repetition::read_p50_ns},
    {"read_p99_ns", &Repetition::read_p99_ns},
    {"age_p50_ns", &Repetition::age_p50_ns},
    {"core_to_core_ns", &Repetition::core_to_core_ns},
    {"reference_ns", &Repetition::reference_ns},
    {"reference_write_ns", &Repetition::reference_write_ns},
    {"reference_read_ns", &Repetition::reference_read_ns},
}};

inline constexpr std::array<std::pair<const char*, std::vector<double> LatencyCurves::*>, 3> kCurves{
    {{"write_ns", &LatencyCurves::write_ns},
     {"read_ns", &LatencyCurves::read_ns},
     {"age_ns", &LatencyCurves::age_ns}}};

struct Benchmark {
  std::string subject;
  std::uint32_t payload = 0;
  std::string placement;
  int readers = 1;
  std::string compiler;
  std::string flags;
  std::vector<Repetition> repetitions;
  LatencyCurves latency;
};

/// Benchmarks of one CPU are alike if these are equal.
inline auto case_of(const Benchmark& b) { return std::tuple(b.subject, b.placement, b.payload, b.readers); }

/// `four-slot, 128 B, other-cache, 1 reader`
std::string describe(const Benchmark& benchmark);

/// From the repetitions in which it could be.
std::vector<double> taken(const Benchmark& benchmark, double Repetition::*figure);
double median(const Benchmark& benchmark, double Repetition::*figure);

inline double per_second(double ns) { return ns > 0 ? 1e9 / ns : 0; }
double writes_per_second(const Benchmark& benchmark);
/// Of all the readers together.
double reads_per_second(const Benchmark& benchmark);

void to_json(Json& json, const Benchmark& benchmark);
void from_json(const Json& json, Benchmark& benchmark);

}  // namespace bhat
