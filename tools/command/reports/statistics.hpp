// Whether one sample of times lies above another, with no assumption about their distribution.
#pragma once

#include <span>
#include <vector>

namespace bhat::reports {

/// Mann and Whitney's test, by the normal approximation with corrections for ties and continuity: the chance
/// of `after` ranking this high if both came from one distribution. 1 if either is empty.
double chance_of_rise(std::span<const double> before, std::span<const double> after);

/// Hodges and Lehmann's estimate of after / before, with the top of its 95% confidence interval.
struct Ratio {
  double estimate = 1;
  double high = 0;
};
/// Requires values above zero, and some of each.
Ratio ratio_of(std::span<const double> before, std::span<const double> after);

/// Holm's correction: with these, the chance of any false alarm among them all is at most the level chosen.
std::vector<double> corrected(std::span<const double> chances);

}  // namespace bhat::reports
