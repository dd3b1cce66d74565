// From what a round left to a verdict.
#pragma once

#include <bhat/check.hpp>

#include <functional>

#include "supervision/worker.hpp"

namespace bhat::run {

Spec spec_of(Guarantee guarantee);

/// Checks a history stamped by counters that differed by at most `skew` before the round, and widens its
/// intervals to match. No violation stands on that alone: `measure_again` must bound the skew after the round
/// as well. If it cannot, only a fault that needs no clock stands, and any other makes the round
/// inconclusive.
Verdict judge(History& history, Spec spec, Stamp skew,
              const std::function<std::optional<Stamp>()>& measure_again);

/// The same for any check, which is given the skew to allow: once or, if that was too little, twice.
Verdict judge(const std::function<Verdict(Stamp skew)>& check_with, Stamp skew,
              const std::function<std::optional<Stamp>()>& measure_again);

/// What is left of the verdict on a round in which the counters stepped back all together, which no
/// measurement of skew shows. The stressors' deadlines are stamps too, so even a hang is in doubt.
Verdict distrust_stamps(Verdict verdict);

/// A crash or a hang, with the operations in flight. Inconclusive if it has an excuse.
Verdict judge_failure(const History& history, const supervision::WorkerFailure& failure,
                      Seconds hang_timeout);

/// A wait by a side that claims never to wait.
Violation explain_wait(const History& history, const Operation& frozen, const Operation& waiting);

}  // namespace bhat::run
