#pragma once

#include <bhat/setting.hpp>
#include <bhat/tally.hpp>

#include "basics/random.hpp"

namespace bhat::stress {

/// Draws the habits, the victim and the lap for `setting.stress`, and adjusts the round's length to them.
/// Laps grow with `seconds_spent`, since a long one takes time that a short run does not have.
void tune(Setting& setting, Random& random, double seconds_spent);

/// One of the writers, or one of the readers.
int draw_thread(const Setting& setting, Random& random, bool writer);

/// Whether rounds of that stressor made operations overlap, and did whatever else it is for.
bool had_effect(Stress stress, const Tally& tally);

}  // namespace bhat::stress
