#include <bhat/verdict.hpp>

#include <algorithm>
#include <tuple>

namespace bhat {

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
          .model = history.model,
          .contract = history.contract};
}

History to_history(const Witness& witness) {
  return {make_lanes(witness.operations), witness.initial, witness.symbols, witness.model, witness.contract};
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

Verdict with_more_said(const Verdict& verdict, const std::string& more) {
  Violation violation = *verdict.violation();
  violation.witness.sentence += more;
  return Verdict::violated(std::move(violation));
}

}  // namespace bhat
