#include <fmt/format.h>

#include <algorithm>

#include "search/general.hpp"
#include "witness/collection.hpp"

namespace bhat::search {
namespace {

// A mutex is a queue with room for one value, which is always the same.
Violation with_pairs_left_out(const History& history, const Deadline& deadline) {
  std::vector<Operation> ops = flatten(history);
  Action release = Action::read;
  for (Operation& op : ops) {
    op.value = 0;
    if (history.symbols.name(op.action) == "release") release = op.action;
  }
  const Model model = mutex_model();
  Violation violation =
      explain_repeats(history, std::move(ops), release, [&](std::span<const Operation> part) {
        const bool holds = Search({part, history.symbols, model, deadline}).run() == Search::Status::holds;
        return Attempt{holds ? Attempt::Status::holds : Attempt::Status::fails};
      });
  for (Operation& op : violation.witness.operations) op.value = kNil;
  return violation;
}

}  // namespace

Verdict check_mutex(const History& history, const Deadline& deadline) {
  Verdict verdict = check_model(history, mutex_model(), deadline);
  if (verdict.violation() == nullptr) return verdict;
  Violation violation = verdict.violation()->witness.operations.size() <= kFewEnough
                            ? *verdict.violation()
                            : with_pairs_left_out(history, deadline);
  std::string& sentence = violation.witness.sentence;
  const Operation& culprit = violation.witness.operations[violation.witness.culprit.value()];
  const bool acquires = history.symbols.name(culprit.action) == "acquire";
  sentence.replace(
      0, sentence.find('.', sentence.rfind(acquires ? "'s acquire" : "'s release")),
      fmt::format("Thread {} {}", history.symbols.show(culprit.thread),
                  acquires ? "acquired the lock while it was held" : "released the lock while it was free"));
  return Verdict::violated(std::move(violation));
}

}  // namespace bhat::search
