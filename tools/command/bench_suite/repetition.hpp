#pragma once

#include <bhat/internal/benchmark.hpp>
#include <bhat/internal/subject_timer.hpp>

namespace bhat::bench {

struct Measured {
  Repetition figures;
  LatencyCurves curves;
};

/// Takes turns of short rounds on `subject` and `reference`, at least one and then while `go_on`. The odd
/// round that the system disturbed does not count: a figure is the median of the turns, or alone their lower
/// quartile.
Measured measure_repetition(SubjectTimer& subject, SubjectTimer& reference, const Topology& topology,
                            Setting setting, const std::function<bool()>& go_on);

/// Of all the repetitions of a benchmark.
LatencyCurves sum_up(std::span<const LatencyCurves> repetitions);

}  // namespace bhat::bench
