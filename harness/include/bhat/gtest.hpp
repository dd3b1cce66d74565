// An assertion for a GoogleTest suite. C++17. Link the target bhat::gtest.
//
//   TEST(MyBuffer, IsAnAcm) { EXPECT_TRUE(bhat::holds<MyBuffer>(std::chrono::seconds(2))); }
#pragma once

#include <bhat/detail/trial.hpp>
#include <bhat/queue.hpp>

#include <gtest/gtest.h>

#include <chrono>

namespace bhat {

/// Tortures `Template` in a child process for `time`, as `bhat run` would. It fails with the witness, or with
/// the reason if the run is inconclusive. The subject needs no BHAT_SUBJECT.
template <template <class> class Template, class Limits = Payloads<>>
testing::AssertionResult holds(std::chrono::duration<double> time = std::chrono::seconds(2),
                               Limits limits = {}) {
  const detail::Trial trial = detail::run_trial(describe<Template>("the subject", limits), time.count());
  return testing::AssertionResult(trial.holds) << trial.report;
}

/// The same for a ring or a queue, which needs no BHAT_QUEUE.
template <template <class> class Template, class Limits = Payloads<>>
testing::AssertionResult queue_holds(std::chrono::duration<double> time = std::chrono::seconds(2),
                                     Limits limits = {}) {
  const detail::Trial trial = detail::run_trial(describe_queue<Template>("the queue", limits), time.count());
  return testing::AssertionResult(trial.holds) << trial.report;
}

}  // namespace bhat
