// Summaries of measurements.
#pragma once

#include <array>
#include <vector>

namespace bhat {

/// 0 if there are none.
double median(std::vector<double> values);

inline constexpr std::array kPercentiles{0.0, 10.0, 25.0, 50.0, 75.0, 90.0, 99.0, 99.9, 100.0};

/// The values at kPercentiles, by nearest rank; empty if there are none.
std::vector<double> percentiles(std::vector<double> values);
/// One of those; 0 if there are none.
double at_percent(const std::vector<double>& curve, double percent);

/// Five significant digits, so that files stay short.
double rounded(double value);

}  // namespace bhat
