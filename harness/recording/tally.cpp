#include <bhat/tally.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace bhat {

Deeds& Deeds::operator+=(const Deeds& other) {
  for (std::size_t i = 0; i < counts.size(); ++i) counts[i] += other.counts[i];
  return *this;
}

Tally& Tally::operator+=(const Tally& other) {
  rounds += other.rounds;
  seconds += other.seconds;
  writes += other.writes;
  reads += other.reads;
  busy += other.busy;
  calls += other.calls;
  advances += other.advances;
  coverage += other.coverage;
  deeds += other.deeds;
  longest_lap = std::max(longest_lap, other.longest_lap);
  oldest = std::max(oldest, other.oldest);
  longest_freeze_ms = std::max(longest_freeze_ms, other.longest_freeze_ms);
  writers_met += other.writers_met;
  readers_met += other.readers_met;
  fulls += other.fulls;
  empties += other.empties;
  deepest = std::max(deepest, other.deepest);
  for (const auto& [operation, bits] : other.answers) answers[operation] |= bits;
  return *this;
}

std::vector<std::string_view> names_of_answers(unsigned bits) {
  std::vector<std::string_view> names;
  for (std::size_t answer = 0; answer < kAnswerNames.size(); ++answer) {
    if ((bits >> answer) % 2 != 0) names.push_back(kAnswerNames[answer]);
  }
  return names;
}

std::vector<std::string> describe(const Answers& answers) {
  using enum Answer;
  std::vector<std::string> lines;
  for (const auto& [operation, all_bits] : answers) {
    const unsigned bits = all_bits & kAnswerBits;
    if (bits == 0) continue;
    const unsigned truths = bit_of(truth) | bit_of(falsehood);
    const unsigned failure = operation == "push" ? bit_of(full) : bit_of(empty);
    const unsigned expected = (bits & truths) != 0    ? truths
                              : bits >= bit_of(value) ? bit_of(value) | failure
                                                      : 0;
    const std::vector<std::string_view> missing = names_of_answers(expected & ~bits);
    lines.push_back(fmt::format("{}: {}{}{}{}", operation, bits == bit_of(nil) ? "only " : "",
                                fmt::join(names_of_answers(bits), ", "), missing.empty() ? "" : ", never ",
                                fmt::join(missing, ", ")));
  }
  return lines;
}

}  // namespace bhat
