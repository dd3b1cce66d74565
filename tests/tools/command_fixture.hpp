#pragma once

#include <bhat/topology.hpp>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <thread>

#include "support/command.hpp"

namespace bhat::test {

using testing::HasSubstr;
using testing::Not;

/// A run ends at its first violation, so this is spent only by a test that fails.
inline const std::string kAmple = "120s";

/// One of tests/subjects/, built ahead.
inline std::string test_subject(std::string_view name) {
  return fmt::format("{}/{}.so", BHAT_TEST_SUBJECTS, name);
}

inline bool has_two_cpus() { return Topology::discover().cpus().size() >= 2; }

/// Waits for up to a minute.
template <class Condition>
bool eventually(Condition condition) {
  for (int look = 0; look < 6000 && !condition(); ++look)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  return condition();
}

/// A witness from a result, as JSON Lines.
inline std::string as_history(const Json& witness) {
  Json start{{"model", witness["model"]}, {"initial", witness["initial"]}};
  if (witness.contains("contract")) start["contract"] = witness["contract"];
  std::string lines = start.dump() + '\n';
  for (const Json& op : witness["operations"]) lines += op.dump() + '\n';
  return lines;
}

/// Runs the built command in a folder of its own.
class CommandTest : public testing::Test {
 protected:
  Finished bhat(const Words& arguments, std::string_view input = "") {
    return run_bhat(arguments, folder_.path(), input);
  }

  /// Runs again for longer while the verdict is inconclusive, as it may be on a machine that is very busy.
  Finished run_to_verdict(Words arguments) {
    arguments.insert(arguments.end(), {"--json", "--time", ""});
    Finished finished;
    for (const char* time : {"1s", "8s", "60s"}) {
      arguments.back() = time;
      finished = bhat(arguments);
      if (finished.status != 3) break;
    }
    return finished;
  }

  /// The message with which the command exits 2.
  std::string refusal(const Words& arguments) {
    const Finished finished = bhat(arguments);
    EXPECT_EQ(finished.status, 2) << finished.out;
    return finished.err;
  }

  Scratch folder_;
};

}  // namespace bhat::test
