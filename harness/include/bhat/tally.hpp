// What rounds really did.
#pragma once

#include <bhat/coverage.hpp>

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace bhat {

/// What a stressor can do. Interruptions count only when they land inside an operation.
enum class Deed : std::uint8_t {
  new_objects,
  turns,
  long_bursts,
  pauses,
  idle_spells,
  aligned_starts,
  contended_stores,
  missed_stores,
  flushes,
  page_drops,
  stalls,
  laps,
  preemptions,
  migrations,
  freezes,
  long_freezes,
  switches,
  watched,
};
inline constexpr std::array<std::string_view, 18> kDeedNames{
    "new_objects",      "turns",         "long_bursts", "pauses",       "idle_spells", "aligned_starts",
    "contended_stores", "missed_stores", "flushes",     "page_drops",   "stalls",      "laps",
    "preemptions",      "migrations",    "freezes",     "long_freezes", "switches",    "watched"};

struct Deeds {
  std::array<std::uint64_t, kDeedNames.size()> counts{};

  std::uint64_t& operator[](Deed deed) { return counts[static_cast<std::size_t>(deed)]; }
  std::uint64_t operator[](Deed deed) const { return counts[static_cast<std::size_t>(deed)]; }
  Deeds& operator+=(const Deeds& other);
};

/// What a call can return, for a pass to say which it saw.
enum class Answer : std::uint8_t { truth, falsehood, nil, negative, zero, positive, value, full, empty };
inline constexpr std::array<std::string_view, 9> kAnswerNames{"true",    "false",   "nil",  "below 0", "0",
                                                              "above 0", "a value", "full", "empty"};

/// For each operation, a bit for each Answer that it gave.
using Answers = std::map<std::string, unsigned, std::less<>>;
constexpr unsigned bit_of(Answer answer) { return 1U << static_cast<unsigned>(answer); }
inline constexpr unsigned kAnswerBits = (1U << kAnswerNames.size()) - 1;
/// Beside those, for calls that were made while all threads ran: its model lets it fail and change nothing;
/// it did not fail; it took a lock that another thread had held.
inline constexpr unsigned kMayFail = kAnswerBits + 1;
inline constexpr unsigned kSucceeded = 2 * kMayFail;
inline constexpr unsigned kTookOver = 4 * kMayFail;
std::vector<std::string_view> names_of_answers(unsigned bits);
/// `push: true, never false`
std::vector<std::string> describe(const Answers& answers);

struct Tally {
  std::uint64_t rounds = 0;
  double seconds = 0;  ///< While the threads drove the subject.
  std::uint64_t writes = 0;
  std::uint64_t reads = 0;  ///< Those that gave an answer.
  std::uint64_t busy = 0;
  std::uint64_t calls = 0;     ///< On an object that is not an ACM, in place of those three.
  std::uint64_t advances = 0;  ///< Bursts of reads that ended on a newer value than the one before.
  Coverage coverage;
  Deeds deeds;
  std::uint64_t longest_lap = 0;
  std::uint64_t oldest = 0;  ///< The most writes that one object had had.
  std::uint32_t longest_freeze_ms = 0;
  std::uint64_t writers_met = 0;  ///< Bursts of one writer that overlapped another's.
  std::uint64_t readers_met = 0;  ///< The same for a queue's consumers.
  // Of a queue, whose `writes` and `reads` are the values pushed and popped.
  std::uint64_t fulls = 0;
  std::uint64_t empties = 0;
  std::uint64_t deepest = 0;  ///< The most values that were known to be inside at once.
  Answers answers{};          ///< Of an object that has a workload of its own.

  Tally& operator+=(const Tally& other);
};

inline std::uint64_t operations(const Tally& tally) {
  return tally.writes + tally.reads + tally.calls + tally.fulls + tally.empties;
}

/// In CPU seconds, summed over threads.
struct CpuTime {
  double given = 0;
  double wanted = 0;

  [[nodiscard]] double share() const { return wanted > 0 ? given / wanted : 1; }
  CpuTime& operator+=(const CpuTime& other) { return *this = {given + other.given, wanted + other.wanted}; }
};

/// What one side did while another thread was frozen in mid-operation.
struct Progress {
  static constexpr std::uint64_t kEnough = 20;  ///< So many finished, with no wait, show that it never waits.

  std::uint64_t finished = 0;  ///< While a thread of the other side was frozen.
  std::uint64_t waited = 0;
};

}  // namespace bhat
