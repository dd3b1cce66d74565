#include "command/reports/speed.hpp"

#include <bhat/internal/samples.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "command/reports/statistics.hpp"

namespace bhat::reports {
namespace {

constexpr double kLevel = 0.01;
constexpr std::size_t kLeastRepetitions = 8;
constexpr double kAlike = 1.15;  // The factor within which two states of the machine count as one.

using Figure = double Repetition::*;
using Sample = std::vector<Repetition>;

struct Measure {
  std::string_view figure;
  std::string_view words;
  Figure value;
  std::vector<Figure> state;  // What tells the state of the machine that this figure depends on.
  bool contended = false;
};

const std::vector<Measure>& measures() {
  using R = Repetition;
  static const std::vector<Figure> everything{&R::core_to_core_ns, &R::reference_ns, &R::reference_write_ns,
                                              &R::reference_read_ns};
  static const std::vector<Measure> all{
      {"solo_write_ns", "a write alone", &R::solo_write_ns, {&R::reference_write_ns}},
      {"solo_read_ns", "a read alone", &R::solo_read_ns, {&R::reference_read_ns}},
      {"write_ns", "a contended write", &R::write_ns, everything, true},
      {"read_ns", "a contended read", &R::read_ns, everything, true}};
  return all;
}

std::vector<double> values_of(const Sample& sample, Figure figure, double factor = 1) {
  std::vector<double> values;
  for (const Repetition& repetition : sample) values.push_back(repetition.*figure * factor);
  return values;
}

Sample having(Sample sample, Figure figure) {
  std::erase_if(sample, [&](const Repetition& repetition) { return !(repetition.*figure > 0); });
  return sample;
}

// Those of `sample` that met the machine in a state which is common in `other` too.
Sample in_common_state(Sample sample, const Sample& other, const Measure& measure) {
  std::erase_if(sample, [&](const Repetition& a) {
    const auto alike = [&](const Repetition& b) {
      return std::ranges::all_of(measure.state,
                                 [&](Figure f) { return a.*f <= kAlike * b.*f && b.*f <= kAlike * a.*f; });
    };
    return 4 * std::ranges::count_if(other, alike) < std::ssize(other);
  });
  return sample;
}

// The most by which any sign of the machine's state has slowed; 1 if none has.
double machine_factor(const Sample& from, const Sample& to, const Measure& measure) {
  double factor = 1;
  for (const Figure figure : measure.state) {
    if (const double was = median(values_of(from, figure)); was > 0)
      factor = std::max(factor, median(values_of(to, figure)) / was);
  }
  return factor;
}

double spread_of(const std::vector<double>& values) {
  const std::vector<double> curve = percentiles(values);
  return at_percent(curve, 75) / at_percent(curve, 25) - 1;
}

// That `to` is slower than `from`, with every allowance for the machine.
struct Evidence {
  Ratio ratio;
  double chance = 1;
  bool large = false;
};

Evidence weigh(const Sample& from, const Sample& to, const Measure& measure, double machine,
               double threshold) {
  const std::vector<double> was = values_of(from, measure.value, machine);
  const std::vector<double> is = values_of(to, measure.value);
  const Ratio ratio = ratio_of(was, is);
  // Bad luck with addresses slows most repetitions of a run. Slower code slows its fastest too.
  const double least = std::min(ratio.estimate, std::ranges::min(is) / std::ranges::min(was));
  return {ratio, chance_of_rise(was, is), least > 1 + std::max({threshold, spread_of(was), spread_of(is)})};
}

// `drift` is what it comes to if `chance` survives the correction.
SpeedChange examine(const Match& match, const Measure& measure, double threshold) {
  SpeedChange change{match, measure.figure, measure.words, median(*match.before, measure.value),
                     median(*match.after, measure.value)};
  const Sample all_before = having(match.before->repetitions, measure.value);
  const Sample all_after = having(match.after->repetitions, measure.value);
  if (std::min(all_before.size(), all_after.size()) < kLeastRepetitions) {
    change.suspect = all_after.empty() && !all_before.empty();
    change.why = change.suspect ? "it no longer gives any answer"
                                : fmt::format("it takes {} repetitions on each side", kLeastRepetitions);
    return change;
  }
  Sample before = in_common_state(all_before, all_after, measure);
  Sample after = in_common_state(all_after, all_before, measure);
  const bool like = std::min(before.size(), after.size()) >= kLeastRepetitions;
  if (!like) {
    std::tie(before, after) = std::tie(all_before, all_after);
    change.why = "the machine was in another state";
    // Under contention, a slower machine can even make one side faster.
    if (measure.contended) return change;
  }
  // A subject may feel the machine more than the reference does: 1.8 times slower has been seen beside 1.25.
  const double power = like ? 1 : 3;
  if (measure.contended) threshold *= 2;
  const Evidence rise =
      weigh(before, after, measure, std::pow(machine_factor(before, after, measure), power), threshold);
  const Evidence fall =
      weigh(after, before, measure, std::pow(machine_factor(after, before, measure), power), threshold);
  change.ratio = fall.large ? 1 / fall.ratio.estimate : rise.ratio.estimate;
  change.chance = fall.large ? fall.chance : rise.chance;
  if (like) change.why = "its repetitions vary too much";
  // To be the same, it must surely not have slowed by twice the threshold, even if the machine has sped up.
  const bool same = like && ratio_of(values_of(before, measure.value),
                                     values_of(after, measure.value, machine_factor(after, before, measure)))
                                    .high < 1 + 2 * threshold;
  change.drift = rise.large ? Drift::slower : fall.large ? Drift::faster : same ? Drift::same : Drift::noisy;
  return change;
}

}  // namespace

std::vector<SpeedChange> compare_speeds(std::span<const Match> matches, double threshold) {
  std::vector<SpeedChange> changes;
  std::vector<double> chances;
  for (const Match& match : matches) {
    for (const Measure& measure : measures())
      chances.push_back(changes.emplace_back(examine(match, measure, threshold)).chance);
  }
  chances = corrected(chances);
  for (std::size_t at = 0; at < changes.size(); ++at) {
    SpeedChange& change = changes[at];
    if (change.drift == Drift::slower && change.chance <= kLevel && chances[at] > kLevel) {
      change.suspect = true;
      change.why = "it looks slower, but among so many figures it takes more repetitions to be sure";
    }
    change.chance = chances[at];
    if (change.drift != Drift::same && change.chance > kLevel) change.drift = Drift::noisy;
    if (change.drift != Drift::noisy) change.why.clear();
  }
  return changes;
}

std::string describe(const SpeedChange& change) {
  const std::string what = change.drift == Drift::noisy  ? "too noisy to tell: " + change.why
                           : change.drift == Drift::same ? "the same"
                           : change.drift == Drift::slower
                               ? fmt::format("{:.0f}% slower", 100 * (change.ratio - 1))
                               : fmt::format("{:.0f}% faster", 100 * (1 / change.ratio - 1));
  return fmt::format("{}{}: {} is {} ({} → {}).", describe(*change.after),
                     change.host.empty() ? "" : ", on " + change.host, change.words, what,
                     show_seconds(change.before_ns / 1e9), show_seconds(change.after_ns / 1e9));
}

}  // namespace bhat::reports
