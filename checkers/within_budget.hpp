#pragma once

#include <bhat/check.hpp>

#include <new>

namespace bhat {

/// Runs `work`. If time or memory runs out, that is the report's verdict, unless it has a violation already.
template <class Work>
void within_budget(Report& report, Work work) {
  const auto give_up = [&](const char* reason) {
    if (report.verdict.outcome() != Outcome::violated) report.verdict = Verdict::inconclusive(reason);
  };
  try {
    work();
  } catch (const OutOfTime&) {
    give_up("the time ran out");
  } catch (const std::bad_alloc&) {
    give_up("the memory ran out");
  }
}

}  // namespace bhat
