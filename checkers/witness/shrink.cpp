#include "witness/shrink.hpp"

#include <bhat/deadline.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace bhat {

Indexes shrink(Indexes failing, const std::function<bool(const Indexes&)>& fails) {
  std::size_t work_left = 1'000'000 + 16 * failing.size();
  try {
    for (std::size_t chunk = (failing.size() + 1) / 2; chunk > 0;) {
      const std::size_t before = failing.size();
      for (std::size_t at = 0; at < failing.size();) {
        if (work_left < failing.size()) return failing;
        work_left -= failing.size();
        Indexes less = failing;
        less.erase(less.begin() + at, less.begin() + std::min(at + chunk, less.size()));
        if (fails(less)) {
          failing = std::move(less);
        } else {
          at += chunk;
        }
      }
      // One item's going can free another.
      if (chunk > 1 || failing.size() == before) chunk = std::min(chunk / 2, failing.size());
    }
  } catch (const OutOfTime&) {
    // The verdict stands; its witness is only longer than it might be.
  }
  return failing;
}

std::optional<Indexes> failing_end(const Indexes& candidates,
                                   const std::function<bool(const Indexes&)>& fails, std::uint64_t patience) {
  for (std::size_t count = 0;; count = std::min(2 * count + 2, candidates.size())) {
    const bool all = count == candidates.size();
    Indexes last(candidates.end() - count, candidates.end());
    if ((all && patience == kNoLimit) || fails(last)) return last;
    if (all || count > patience / 16) return std::nullopt;
  }
}

std::vector<Operation> pick(std::span<const Operation> operations, Indexes chosen) {
  std::ranges::sort(chosen);
  std::vector<Operation> picked;
  picked.reserve(chosen.size());
  for (const std::uint32_t i : chosen) picked.push_back(operations[i]);
  return picked;
}

Violation unexplained(const History& history, std::vector<Operation> operations, const Operation& culprit) {
  Witness witness = make_witness(history, std::move(operations), culprit);
  witness.sentence =
      fmt::format("No order of these operations explains thread {}'s {}.",
                  history.symbols.show(culprit.thread), label(culprit, history.symbols, history.model));
  return {Kind::not_linearizable, std::move(witness)};
}

}  // namespace bhat
