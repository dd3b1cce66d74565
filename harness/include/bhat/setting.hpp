// Everything that decides how one round is run. A replay runs the same setting again.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace bhat {

inline constexpr int kMaxReaders = 63;

/// Threads are numbered as in a history: the writers from 0, then the readers. A queue's producers count as
/// writers, and its consumers as readers.
inline constexpr int kWriter = 0;

/// docs/stress.md describes each.
enum class Stress : std::uint8_t {
  none,
  sequential,
  bursts,
  stalls,
  pressure,
  laps,
  aligned,
  pacing,
  fresh,
  preemption,
  migration,
  progress,
  values,
  freezes,
  ageing,
  stepping,
  effects,
};
inline constexpr std::array<std::string_view, 17> kStressNames{
    "none",       "sequential", "bursts",   "stalls", "pressure", "laps",   "aligned",  "pacing", "fresh",
    "preemption", "migration",  "progress", "values", "freezes",  "ageing", "stepping", "effects"};

enum class Pressure : std::uint8_t { none, contended_stores, missed_stores, flushes, fresh_pages };
inline constexpr std::array<std::string_view, 5> kPressureNames{"none", "contended-stores", "missed-stores",
                                                                "flushes", "fresh-pages"};

/// In the `usual` values every byte changes with each write. The others are small changes, zeros and ones.
enum class Values : std::uint8_t { usual, distinct, repeating };
inline constexpr std::array<std::string_view, 3> kValuesNames{"usual", "distinct", "repeating"};

inline std::string_view name(Stress stress) { return kStressNames.at(static_cast<std::size_t>(stress)); }
inline std::string_view name(Pressure pressure) {
  return kPressureNames.at(static_cast<std::size_t>(pressure));
}

inline bool needs_two_cpus(Stress stress) { return stress == Stress::migration || stress == Stress::aligned; }

/// Throw Error, with the names that there are.
Stress parse_stress(std::string_view text);
Pressure parse_pressure(std::string_view text);

/// How one side goes about its operations.
struct Habit {
  std::uint32_t burst = 1;     ///< The most operations between two stamps. Bursts vary from half of it.
  std::uint32_t pause_ns = 0;  ///< The longest pause between two bursts.
  std::uint32_t idle_us = 0;   ///< The longest of its occasional sleeps.
  Pressure pressure = Pressure::none;
  std::uint32_t volley = 1;  ///< How many stores of that pressure go before each operation.

  bool operator==(const Habit&) const = default;
};

struct Setting {
  Stress stress = Stress::none;
  std::uint32_t payload = 0;
  int readers = 1;
  bool pinned = false;
  std::array<int, kMaxReaders + 1> cpus{};  ///< By thread, if pinned.
  bool fresh = true;                        ///< A new object, not the one of the round before.
  Habit writer;
  Habit reader;
  int victim = kWriter;   ///< The thread that is stopped, for stalls, laps and progress.
  std::uint32_t lap = 0;  ///< How many operations the others do meanwhile; for stepping, turns.
  std::uint32_t micros = 0;
  std::uint64_t seed = 0;
  /// For an object that is not an ACM, the most calls by one thread on one object; or else 0. Such an object
  /// has no payload, and its threads after the first count as readers.
  int calls = 0;
  Values values = Values::usual;
  std::uint64_t age = 0;        ///< The object is first given writes, unrecorded, until it has had so many.
  std::uint32_t freeze_ms = 0;  ///< For how long `freezes` holds the victim.
  int writers = 1;
  std::uint32_t batch = 0;  ///< For a queue, the most values in one call; or else 0.
  std::uint32_t fill = 0;   ///< How many values a queue is offered before the other threads start.
  bool refills = false;     ///< Its sides then take turns to empty it and to fill it, by up to as many.

  bool operator==(const Setting&) const = default;
};

/// In a stepping round: a thread makes so many accesses to shared memory, and stops before the next. With 0,
/// it runs to the end of its operation. Either way it starts one if it is in none.
struct Turn {
  int thread = 0;
  std::uint32_t accesses = 0;

  bool operator==(const Turn&) const = default;
};

/// Whether one whole operation runs at a time.
inline bool takes_turns(const Setting& setting) {
  return setting.stress == Stress::sequential ||
         (setting.stress == Stress::values && setting.values == Values::repeating);
}

inline int threads(const Setting& setting) { return setting.writers + setting.readers; }
inline bool is_writer(const Setting& setting, int thread) { return thread < setting.writers; }
/// The first thread of the side that `thread` is not on.
inline int opposite(const Setting& setting, int thread) {
  return is_writer(setting, thread) ? setting.writers : kWriter;
}

/// By thread. Empty unless pinned.
inline std::span<const int> cpus_of(const Setting& setting) {
  return std::span(setting.cpus).first(setting.pinned ? threads(setting) : 0);
}

/// `laps of 128, 64-byte payload, 1 reader, CPUs 0,1`
std::string describe(const Setting& setting);

}  // namespace bhat
