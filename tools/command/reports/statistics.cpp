#include "command/reports/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

namespace bhat::reports {

double chance_of_rise(std::span<const double> before, std::span<const double> after) {
  const auto pairs = static_cast<double>(before.size() * after.size());
  const auto total = static_cast<double>(before.size() + after.size());
  double rises = 0;
  for (const double b : before) {
    for (const double a : after) rises += a > b ? 1 : a == b ? 0.5 : 0;
  }
  std::map<double, double> counts;
  for (const auto& sample : {before, after}) {
    for (const double value : sample) ++counts[value];
  }
  if (pairs == 0 || counts.size() < 2) return 1;
  double ties = 0;
  for (const auto& [value, count] : counts) ties += count * count * count - count;
  const double variance = pairs / 12 * (total + 1 - ties / (total * (total - 1)));
  return std::erfc((rises - pairs / 2 - 0.5) / std::sqrt(2 * variance)) / 2;
}

Ratio ratio_of(std::span<const double> before, std::span<const double> after) {
  std::vector<double> ratios;
  for (const double b : before) {
    for (const double a : after) ratios.push_back(a / b);
  }
  std::ranges::sort(ratios);
  const std::size_t last = ratios.size() - 1;
  const double estimate = std::sqrt(ratios[last / 2] * ratios[(last + 1) / 2]);
  const auto pairs = static_cast<double>(ratios.size());
  const double outside = std::floor(
      pairs / 2 - 1.96 * std::sqrt(pairs * static_cast<double>(before.size() + after.size() + 1) / 12));
  if (outside < 1) return {estimate, std::numeric_limits<double>::infinity()};
  const auto rank = static_cast<std::size_t>(outside) - 1;
  return {estimate, ratios[last - rank]};
}

std::vector<double> corrected(std::span<const double> chances) {
  std::vector<std::size_t> order(chances.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t at) { return chances[at]; });
  std::vector<double> result(chances.size());
  double highest = 0;
  std::size_t left = chances.size();
  for (const std::size_t at : order) {
    highest = std::max(highest, chances[at] * static_cast<double>(left--));
    result[at] = std::min(1.0, highest);
  }
  return result;
}

}  // namespace bhat::reports
