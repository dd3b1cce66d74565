// Assertions for a GoogleTest suite. C++17. Link the target bhat::gtest.
//
//   TEST(MyBuffer, IsAnAcm) { EXPECT_TRUE(bhat::holds<MyBuffer>(std::chrono::seconds(2))); }
//   TEST(MyBuffer, OnAnyCpu) { EXPECT_TRUE(bhat::passes_test("my_buffer.cpp", {"--require-both"})); }
#pragma once

#include <bhat/detail/trial.hpp>
#include <bhat/queue.hpp>

#include <gtest/gtest.h>

#include <chrono>
#include <cstdio>

// The CMake target gives the path of the one that it belongs to.
#ifndef BHAT_COMMAND_PATH
#define BHAT_COMMAND_PATH "bhat"
#endif

namespace bhat {

/// Runs both engines on a subject's source file, as `bhat test FILE FLAGS...`, and fails with what that
/// prints. A pass is printed too, since it says what was not covered. With `--require-both`, it fails if
/// exploration gives no verdict. It takes a file since exploration must compile the subject in its own way.
inline testing::AssertionResult passes_test(const std::string& file, std::vector<std::string> flags = {}) {
  flags.insert(flags.begin(), {BHAT_COMMAND_PATH, file});
  const detail::Trial trial = detail::run_test_command(std::move(flags));
  if (trial.holds) std::fputs(trial.report.c_str(), stdout);
  return testing::AssertionResult(trial.holds) << trial.report;
}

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
