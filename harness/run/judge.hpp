// From what a round left to a verdict.
#pragma once

#include "supervision/worker.hpp"

namespace bhat::run {

/// Checks a round stamped by counters that differed by at most `skew` before it. No violation stands on that
/// alone: `measure_again` must bound the skew after the round as well. If it cannot, only a fault that needs
/// no clock stands, and any other makes the round inconclusive.
Verdict judge(const kinds::Check& check_with, Stamp skew,
              const std::function<std::optional<Stamp>()>& measure_again);

/// What is left of the verdict on a round in which the counters stepped back all together, which no
/// measurement of skew shows. The stressors' deadlines are stamps too, so even a hang is in doubt.
Verdict distrust_stamps(Verdict verdict);

/// A crash or a hang, with the operations in flight. Inconclusive if it has an excuse.
Verdict judge_failure(const History& history, const supervision::WorkerFailure& failure,
                      Seconds hang_timeout);

}  // namespace bhat::run
