// What each thread does during a round, under each stressor.
#pragma once

#include "stress/actor.hpp"
#include "stress/interrupter.hpp"

namespace bhat::stress {

/// Plays the script of the round's stressor until the round is over.
void play(Actor& actor);

void play_stalls(Actor& actor);
void play_laps(Actor& actor);
void play_progress(Actor& actor);

/// Acts until the round is over, and lets any thread on the same CPU in between operations.
void act_politely(Actor& actor);

/// Long enough for the thread to get back to work after a signal, and so to be stopped somewhere new.
inline constexpr Interrupter::Gap kOften{3'000, 20'000};

}  // namespace bhat::stress
