// The checkers' front door. docs/checking.md says which algorithm runs when.
#pragma once

#include <bhat/deadline.hpp>
#include <bhat/model.hpp>
#include <bhat/verdict.hpp>

#include <array>

namespace bhat {

/// What reads must return. All but `atomic` are for a register with one writer.
enum class Spec {
  atomic,     ///< Linearizable. For one writer that is r' ∈ b̂, with one commit instant for each write.
  regular,    ///< Lamport's: the last finished write or an overlapping one. It permits inversions.
  safe,       ///< Lamport's: the last finished write, or anything at all during a write.
  monotonic,  ///< Whole values, once their writes have begun, and no thread's go backwards. It permits stale
              ///< ones.
};
inline constexpr std::array<std::string_view, 4> kSpecNames{"atomic", "regular", "safe", "monotonic"};

enum class Algorithm { sweep, zones, queue, search, contract, stack, set, pairing, all_stacks };
inline constexpr std::array<std::string_view, 9> kAlgorithmNames{
    "sweep", "zones", "queue", "search", "contract", "stack", "set", "pairing", "all-stacks"};

inline std::string_view name(Spec spec) { return kSpecNames.at(static_cast<std::size_t>(spec)); }
inline std::string_view name(Algorithm algorithm) {
  return kAlgorithmNames.at(static_cast<std::size_t>(algorithm));
}

struct CheckOptions {
  Spec spec = Spec::atomic;
  std::optional<Model> model;          ///< In place of the history's built-in one.
  std::optional<Algorithm> algorithm;  ///< In place of the quickest that fits the history's shape.
  Deadline deadline;
};

struct Report {
  Verdict verdict;
  std::optional<Algorithm> algorithm;  ///< Nothing if time or memory ran out before one was chosen.
  /// For a violated register with one writer: `regular`, `safe` or `none`, the strongest that it does meet.
  std::optional<std::string_view> meets;
  std::uint64_t keys = 0;  ///< How many objects were checked apart, in a history that has keys.
};

/// Running out of time or memory makes it inconclusive. Throws Error if the history has an operation that its
/// model has not, or a shape that the spec or the algorithm does not cover.
Report examine(const History& history, const CheckOptions& options = {});

/// The verdict alone. Of several faults by one writer it gives the gravest: torn or corrupt, then future,
/// stale, inversion.
Verdict check(const History& history, Spec spec = Spec::atomic);

/// The verdict on a queue by that contract, whatever its own may be.
Verdict check(const History& history, const QueueContract& contract);

/// The verdict by a model of the user's own.
Verdict check(const History& history, const Model& model);

}  // namespace bhat
