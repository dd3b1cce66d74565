#include "command/bench_suite/repetition.hpp"

#include <algorithm>
#include <random>

namespace bhat::bench {
namespace {

struct Link {
  double latency_ns = 0;
  bool clocks_agree = false;
};

Link measure_link(const Topology& topology, const Setting& setting) {
  Link link{.clocks_agree = setting.pinned && counter().steady};
  for (int reader = 1; setting.pinned && reader <= setting.readers; ++reader) {
    if (setting.cpus[reader] == setting.cpus[kWriter]) continue;
    const auto hand_offs = measure_hand_offs(topology, setting.cpus[kWriter], setting.cpus[reader]);
    link.clocks_agree = link.clocks_agree && hand_offs && skew_bound(*hand_offs, counter());
    if (hand_offs && reader == 1) link.latency_ns = hand_offs->latency_ns;
  }
  return link;
}

Setting swapped(Setting setting, bool swap) {
  if (swap) std::swap(setting.cpus[0], setting.cpus[1]);
  return setting;
}

double both_sides(const Pace& pace) { return pace.write_ns.value_or(0) + pace.read_ns.value_or(0); }

}  // namespace

Measured measure_repetition(SubjectTimer& subject, SubjectTimer& reference, const Topology& topology,
                            Setting setting, const std::function<bool()>& go_on) {
  constexpr std::size_t kMostSamples = std::size_t{1} << 20;
  setting.micros = 200;
  Setting yardstick = setting;
  yardstick.payload = kReferencePayload;
  yardstick.readers = 1;

  // Alone, a side may as well use either CPU of a like pair, and one is often the quieter.
  const bool can_swap =
      setting.pinned && topology.cpu(setting.cpus[0]).kind == topology.cpu(setting.cpus[1]).kind;
  std::random_device random;
  Benchmark turns;
  Latencies latencies;
  do {
    // A new address each turn, since some are unlucky; but always at the start of a cache line.
    setting.seed = yardstick.seed = std::uint64_t{random()} * 64;
    const Link link = measure_link(topology, setting);
    const bool swap = can_swap && turns.repetitions.size() % 2 == 1;
    const Pace alone = subject.alone(swapped(setting, swap));
    const Pace yardstick_alone = reference.alone(swapped(yardstick, swap));
    const Pace together = subject.together(setting);
    turns.repetitions.push_back({.write_ns = together.write_ns.value_or(0),
                                 .read_ns = together.read_ns.value_or(0),
                                 .solo_write_ns = alone.write_ns.value_or(0),
                                 .solo_read_ns = alone.read_ns.value_or(0),
                                 .core_to_core_ns = link.latency_ns,
                                 .reference_ns = both_sides(reference.together(yardstick)),
                                 .reference_write_ns = yardstick_alone.write_ns.value_or(0),
                                 .reference_read_ns = yardstick_alone.read_ns.value_or(0)});
    if (latencies.write.size() + latencies.read.size() < kMostSamples)
      subject.sample(setting, link.clocks_agree, latencies);
  } while (go_on());

  Measured measured{.curves = {percentiles(std::move(latencies.write)),
                               percentiles(std::move(latencies.read)),
                               percentiles(std::move(latencies.age))}};
  Repetition& figures = measured.figures;
  for (const auto& [name, figure] : kFigures) figures.*figure = median(turns, figure);
  // With one side at rest, whatever else goes on can only slow the other.
  for (const auto figure : {&Repetition::solo_write_ns, &Repetition::solo_read_ns,
                            &Repetition::reference_write_ns, &Repetition::reference_read_ns})
    figures.*figure = at_percent(percentiles(taken(turns, figure)), 25);
  figures.write_p50_ns = at_percent(measured.curves.write_ns, 50);
  figures.write_p99_ns = at_percent(measured.curves.write_ns, 99);
  figures.read_p50_ns = at_percent(measured.curves.read_ns, 50);
  figures.read_p99_ns = at_percent(measured.curves.read_ns, 99);
  figures.age_p50_ns = at_percent(measured.curves.age_ns, 50);
  return measured;
}

LatencyCurves sum_up(std::span<const LatencyCurves> repetitions) {
  LatencyCurves sum;
  for (const auto& [name, curve] : kCurves) {
    for (std::size_t i = 0; i < kPercentiles.size(); ++i) {
      std::vector<double> values;
      for (const LatencyCurves& curves : repetitions) {
        if (!(curves.*curve).empty()) values.push_back((curves.*curve)[i]);
      }
      if (values.empty()) break;
      (sum.*curve)
          .push_back(i == 0                         ? std::ranges::min(values)
                     : i + 1 == kPercentiles.size() ? std::ranges::max(values)
                                                    : median(values));
    }
  }
  return sum;
}

}  // namespace bhat::bench
