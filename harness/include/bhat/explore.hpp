// Running a subject's own code under every schedule, and under weaker memory than this machine's.
// docs/explore.md is the manual.
#pragma once

#include <bhat/torture.hpp>
#include <bhat/verdict_json.hpp>

#include <filesystem>

namespace bhat {

inline constexpr int kExploreVersion = 1;

/// Strongest first.
enum class Memory { sc, tso, pso, cxx };
inline constexpr std::array<std::string_view, 4> kMemoryNames{"sc", "tso", "pso", "c++"};
inline std::string_view name(Memory memory) { return kMemoryNames.at(static_cast<std::size_t>(memory)); }

/// What becomes of plain or volatile accesses that race, under `cxx`.
enum class Races {
  report,   ///< They are a violation.
  relaxed,  ///< They are relaxed atomics, a word at a time.
};
inline constexpr std::array<std::string_view, 2> kRacesNames{"report", "relaxed"};
inline std::string_view name(Races races) { return kRacesNames.at(static_cast<std::size_t>(races)); }

/// Two words, and a word and a byte. Clang would not instrument a tail of 3, 5, 6 or 7.
inline const std::vector<std::uint32_t> kExploredPayloads{16, 9};
inline constexpr std::size_t kMostExploredPayload = 65536;

/// What is 0 is left to bhat. Once any is given, only those bounds are explored.
struct Bounds {
  int writes = 0;  ///< By each writer. For a queue, these are its pushes, pops, consumers and producers.
  int reads = 0;   ///< By each reader.
  int readers = 0;
  int calls = 0;  ///< By each thread of an object that has a workload of its own.
  int writers = 0;

  bool operator==(const Bounds&) const = default;
};

struct ExploreOptions {
  std::vector<Memory> memories;  ///< Empty for all.
  Bounds bounds;
  std::vector<std::uint32_t> payloads = kExploredPayloads;  ///< What the library was built for.
  Seconds limit{60};                                        ///< For the bounds that a pass needs.
  Seconds time{3};  ///< Until then it goes on to larger bounds and random schedules.
  std::uint64_t seed = 0;
  bool reduce = true;     ///< Merge equal states, and leave out schedules that others stand for.
  bool weaken = false;    ///< After a pass, find which memory orders it needed.
  bool outcomes = false;  ///< List every distinct set of results.
  std::function<bool()> go_on;
  Races races = Races::report;
};

/// `library` is from `compile_subject`, with `BuildOptions::explorable`. All of it happens in a process of
/// its own. The result is as in results/schemas/explore.schema.json. Throws Error if the options do not fit.
Json explore(const std::filesystem::path& library, const ExploreOptions& options);

/// Takes the steps of an earlier result's violation again.
Json replay_exploration(const std::filesystem::path& library, const Json& result);

/// `sc, tso: 3 writes, 3 reads`, for each group of models that got equally far.
std::vector<std::string> exhausted_by_model(const Json& result);
/// Those in one line, with the names of any approximations.
std::string describe_exhausted(const Json& result);

/// The rows of a `failure`, folded if they are many.
const Json& trace_to_show(const Json& failure);

/// ` First, alone: push(1).`: the calls of a `failure` that come before its steps and after. It may be empty.
std::string describe_calls_alone(const Json& failure);

/// A violation's sentence and steps, and whether a race is only formal.
std::string describe_explored_violation(const Json& result);

/// All of a result but its first line, for a terminal.
std::string describe_exploration(const Json& result);

}  // namespace bhat
