#include <bhat/internal/samples.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace bhat {

double median(std::vector<double> values) {
  if (values.empty()) return 0;
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

std::vector<double> percentiles(std::vector<double> values) {
  std::vector<double> found;
  if (values.empty()) return found;
  auto from = values.begin();
  for (const double percent : kPercentiles) {
    const double rank = std::ceil(percent * static_cast<double>(values.size()) / 100 - 1e-9);
    const auto at = values.begin() + std::max<std::ptrdiff_t>(0, std::lround(rank) - 1);
    std::nth_element(std::exchange(from, at), at, values.end());
    found.push_back(*at);
  }
  return found;
}

double at_percent(const std::vector<double>& curve, double percent) {
  return curve.empty() ? 0 : curve.at(std::ranges::find(kPercentiles, percent) - kPercentiles.begin());
}

double rounded(double value) {
  if (!(value > 0)) return 0;
  const int places = 4 - static_cast<int>(std::floor(std::log10(value)));
  const double scale = std::pow(10, std::abs(places));
  return places >= 0 ? std::round(value * scale) / scale : std::round(value / scale) * scale;
}

}  // namespace bhat
