#include <bhat/verdict.hpp>

#include <algorithm>
#include <array>
#include <tuple>

namespace bhat {

std::string_view name(Outcome outcome) {
  constexpr std::array kNames{"holds", "inconclusive", "violated"};
  return kNames.at(static_cast<std::size_t>(outcome));
}

std::string_view name(Kind kind) {
  constexpr std::array kNames{"torn",    "corrupt", "stale", "future",          "inversion",
                              "blocked", "hang",    "crash", "not-linearizable"};
  return kNames.at(static_cast<std::size_t>(kind));
}

Witness make_witness(const History& history, std::vector<Operation> operations,
                     std::optional<Operation> culprit) {
  if (culprit) operations.push_back(*culprit);
  std::ranges::sort(operations, {},
                    [](const Operation& op) { return std::tuple(op.begin, op.thread, op.index); });
  operations.erase(std::unique(operations.begin(), operations.end()), operations.end());
  std::optional<std::size_t> at;
  if (culprit) at = std::ranges::find(operations, *culprit) - operations.begin();
  return {.operations = std::move(operations),
          .culprit = at,
          .initial = history.initial,
          .symbols = history.symbols,
          .model = history.model};
}

History to_history(const Witness& witness) {
  return {make_lanes(witness.operations), witness.initial, witness.symbols, witness.model};
}

Verdict Verdict::violated(Violation violation) {
  Verdict verdict;
  verdict.outcome_ = Outcome::violated;
  verdict.violation_ = std::move(violation);
  return verdict;
}

Verdict Verdict::inconclusive(std::string reason) {
  Verdict verdict;
  verdict.outcome_ = Outcome::inconclusive;
  verdict.reason_ = std::move(reason);
  return verdict;
}

}  // namespace bhat
