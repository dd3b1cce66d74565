#include "run/skew_tracker.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace bhat::run {
namespace {

double median(const std::map<long, std::uint64_t>& histogram) {
  std::uint64_t total = 0;
  for (const auto& [value, count] : histogram) total += count;
  std::uint64_t below = 0;
  for (const auto& [value, count] : histogram) {
    below += count;
    if (2 * below > total) return static_cast<double>(value);
  }
  return 0;
}

}  // namespace

void SkewTracker::measure(int first, int second, Pair& pair) {
  const std::optional<HandOffs> hand_offs = measure_(first, second);
  pair.measured = std::chrono::steady_clock::now();
  pair.disagreed = hand_offs && std::min(hand_offs->there, hand_offs->back) < 0;
  pair.bound = hand_offs ? skew_bound(*hand_offs, counter_) : std::nullopt;
  if (pair.bound) {
    pair.widest = std::max(pair.widest, *pair.bound);
    ++pair.latencies_ns[std::lround(std::min(hand_offs->latency_ns, 1e5))];
  } else if (pair.disagreed) {
    trouble_ = fmt::format("the counters of CPUs {} and {} disagree", first, second);
  } else {
    trouble_ =
        fmt::format("no hand-off between CPUs {} and {} was quick enough to bound their skew", first, second);
  }
}

// Each CPU is measured against the writer's. Two readers' then differ by no more than their two bounds
// together.
std::optional<Stamp> SkewTracker::bound(std::span<const int> cpus, Seconds max_age) {
  if (cpus.empty() || !counter_.steady) {
    trouble_ =
        cpus.empty() ? "threads cannot be pinned here" : "the processor does not promise a steady counter";
    return std::nullopt;
  }
  Stamp widest = 0;
  Stamp second_widest = 0;
  for (const int cpu : std::set(cpus.begin(), cpus.end())) {
    if (cpu == cpus[0]) continue;
    const auto [entry, is_new] = pairs_.try_emplace(std::minmax(cpus[0], cpu));
    auto& [key, pair] = *entry;
    const bool due = is_new || std::chrono::steady_clock::now() - pair.measured >= max_age;
    if (due && !pair.disagreed) measure(key.first, key.second, pair);
    if (!pair.bound) return std::nullopt;
    second_widest = std::max(second_widest, std::min(widest, *pair.bound));
    widest = std::max(widest, *pair.bound);
  }
  return widest + second_widest;
}

std::optional<Stamp> SkewTracker::before_round(std::span<const int> cpus) {
  const std::optional<Stamp> skew = bound(cpus, max_age_);
  if (!skew) note_logical_round(trouble_);
  return skew;
}

std::optional<Stamp> SkewTracker::after_round(std::span<const int> cpus) {
  // On a busy machine it can take a few tries for both threads to be running at once.
  std::optional<Stamp> skew;
  for (int attempt = 0; attempt < 8 && !skew; ++attempt) skew = bound(cpus, Seconds{0});
  return skew;
}

void SkewTracker::note_logical_round(std::string_view reason) {
  if (report_.logical_rounds++ == 0) report_.logical_reason = reason;
}

ClockReport SkewTracker::report() const {
  ClockReport report = report_;
  for (const auto& [cpus, pair] : pairs_) {
    if (!pair.latencies_ns.empty())
      report.pairs.push_back({cpus.first, cpus.second, pair.widest, median(pair.latencies_ns)});
  }
  return report;
}

}  // namespace bhat::run
