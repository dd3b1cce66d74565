#include "stress/tuning.hpp"

#include <algorithm>
#include <bit>

#include "stress/turns.hpp"

namespace bhat::stress {
namespace {

std::uint32_t long_burst(Random& random) { return random.among({4U, 16U, 64U, 256U, 1024U}); }

// Single operations on both sides show staleness and inversions; long bursts on both show reordering.
void tune_bursts(Setting& setting, Random& random) {
  const std::uint32_t kind = random.between(0, 5);
  setting.writer.burst = kind < 2 || kind == 4 ? 1 : long_burst(random);
  setting.reader.burst = kind < 2 || kind == 5 ? 1 : long_burst(random);
}

// One side's stores queue behind nearly a store buffer's worth of misses, while the other runs at full speed.
// Store buffers hold from about 40 to over 100 entries, and a volley that overfills one stops the loads as
// well.
void tune_volleys(Setting& setting, Random& random) {
  const bool slow_writer = random.one_in(3);
  Habit& slow = slow_writer ? setting.writer : setting.reader;
  slow = {.burst = random.among({1U, 4U, 16U, 64U}),
          .pressure = Pressure::missed_stores,
          .volley = random.among({16U, 24U, 32U, 48U, 48U, 64U, 96U})};
  (slow_writer ? setting.reader : setting.writer).burst = 64;
}

void tune_pressure(Setting& setting, Random& random) {
  using enum Pressure;
  if (random.between(1, 5) <= 3) return tune_volleys(setting, random);
  tune_bursts(setting, random);
  const Pressure pressure =
      random.among({contended_stores, contended_stores, missed_stores, flushes, fresh_pages});
  // A line is contended only if both sides store to it.
  const std::uint32_t sides = pressure == contended_stores ? 3 : random.between(1, 3);
  if ((sides & 1) != 0) setting.writer.pressure = pressure;
  if ((sides & 2) != 0) setting.reader.pressure = pressure;
  if (pressure == contended_stores) setting.reader.volley = random.among({1U, 1U, 4U});
}

void tune_pacing(Setting& setting, Random& random) {
  for (Habit* habit : {&setting.writer, &setting.reader}) {
    habit->burst = random.among({1U, 1U, 2U, 4U, 16U});
    habit->pause_ns = random.among({30U, 100U, 300U, 1000U, 5000U});
    habit->idle_us = random.among({0U, 0U, 50U, 500U});
  }
}

void choose_victim(Setting& setting, Random& random, bool writer) {
  setting.victim = draw_thread(setting, random, writer);
}

Habit& victim_habit(Setting& setting) {
  return is_writer(setting, setting.victim) ? setting.writer : setting.reader;
}

void tune_stalls(Setting& setting, Random& random) {
  choose_victim(setting, random, random.one_in(2));
  // Stamps take most of a single operation's time, so in a burst more stalls land inside the subject.
  victim_habit(setting).burst = random.among({1U, 64U, 64U});
  if (!is_writer(setting, setting.victim)) setting.writer.burst = random.among({1U, 64U});
  setting.lap = random.among({2U, 4U, 8U});
}

std::uint32_t draw_lap(Random& random, double seconds_spent) {
  // It brings round every counter of up to 16 bits, so it is drawn most.
  if (random.one_in(3)) return 1U << 16;
  if (random.one_in(3)) return random.between(1, random.among({4U, 4U, 32U}));
  const auto widest = static_cast<std::uint32_t>(
      std::min<std::uint64_t>(20, 16 + std::bit_width(static_cast<std::uint64_t>(seconds_spent)) / 2));
  const std::uint32_t power = 1U << random.between(3, widest);
  return random.among({power, power, power, power, power - 1, power + 1});
}

void tune_laps(Setting& setting, Random& random, double seconds_spent) {
  choose_victim(setting, random, random.one_in(6));
  victim_habit(setting).burst = random.among({8U, 64U, 64U});
  setting.lap = draw_lap(random, seconds_spent);
  // A reader's log holds fewer operations than a writer's, and large values take longer to write.
  const double most_bytes = (1 << 26) * (1 + seconds_spent / 4);
  while (setting.lap > (1U << 17) && (is_writer(setting, setting.victim) || setting.writers > 1))
    setting.lap /= 2;
  while (1.0 * setting.lap * setting.payload > most_bytes) setting.lap /= 2;
}

}  // namespace

int draw_thread(const Setting& setting, Random& random, bool writer) {
  return static_cast<int>(writer ? random.between(0, setting.writers - 1)
                                 : random.between(setting.writers, threads(setting) - 1));
}

bool had_effect(Stress stress, const Tally& tally) {
  constexpr std::array<std::pair<Stress, Deed>, 8> kPurposes{{{Stress::stalls, Deed::stalls},
                                                              {Stress::laps, Deed::laps},
                                                              {Stress::aligned, Deed::aligned_starts},
                                                              {Stress::preemption, Deed::preemptions},
                                                              {Stress::migration, Deed::migrations},
                                                              {Stress::progress, Deed::freezes},
                                                              {Stress::freezes, Deed::long_freezes},
                                                              {Stress::stepping, Deed::switches}}};
  if (stress == Stress::ageing) return tally.oldest > 0;
  return overlaps(tally.coverage) > 0 && std::ranges::none_of(kPurposes, [&](const auto& purpose) {
           return purpose.first == stress && tally.deeds[purpose.second] == 0;
         });
}

void tune(Setting& setting, Random& random, double seconds_spent) {
  switch (setting.stress) {
    case Stress::none:
      break;
    case Stress::sequential:
      // The pauses outlast the skew bound, so that the stamps order the turns.
      setting.writer.pause_ns = setting.reader.pause_ns = 1000;
      setting.writer.burst = random.among({1U, 1U, 2U, 8U});
      setting.micros /= 4;
      break;
    case Stress::bursts:
    case Stress::preemption:
    case Stress::migration:
      tune_bursts(setting, random);
      break;
    case Stress::stalls:
      tune_stalls(setting, random);
      break;
    case Stress::pressure:
      tune_pressure(setting, random);
      break;
    case Stress::laps:
      tune_laps(setting, random, seconds_spent);
      break;
    case Stress::aligned:
      setting.writer.burst = random.between(1, 4);
      setting.reader.burst = random.between(1, 4);
      break;
    case Stress::pacing:
      tune_pacing(setting, random);
      break;
    case Stress::fresh:
      tune_bursts(setting, random);
      setting.micros = 100;
      break;
    case Stress::progress:
      choose_victim(setting, random, random.one_in(2));
      setting.lap = random.among({4U, 4U, 64U, 4096U});
      break;
    case Stress::values:
      setting.values = random.one_in(3) ? Values::repeating : Values::distinct;
      setting.writer.pause_ns = setting.reader.pause_ns =
          setting.values == Values::repeating ? 1000 : random.among({0U, 300U});
      break;
    case Stress::freezes:
      choose_victim(setting, random, random.one_in(2));
      setting.writer.burst = 32;
      setting.reader.burst = 8;
      break;
    case Stress::ageing:
      // A lap is dear, and is lost unless the reader has had its CPU by the round's end.
      setting.micros = setting.lap > 0 ? 20'000 : 500;
      break;
    case Stress::stepping:
      setting.lap = TurnLog::kMost;
      setting.micros = 25'000;  // Its first few turns only count accesses.
      break;
    case Stress::effects:
      break;
  }
}

}  // namespace bhat::stress
