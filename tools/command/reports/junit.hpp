#pragma once

#include <bhat/internal/campaign/record.hpp>

namespace bhat::reports {

struct JunitCase {
  std::string group;
  std::string name;
  double seconds = 0;
  Outcome outcome = Outcome::holds;  ///< A violation is a failure, and no verdict an error.
  std::string type{};
  std::string message{};
  std::string details{};  ///< It may have several lines.
};

struct JunitSuite {
  std::string name;
  std::string host;
  std::string started;
  double seconds = 0;
  std::vector<JunitCase> cases{};
};

std::string as_junit(const JunitSuite& suite);

/// A test case for each cell: a failure if it did not do what was expected, and an error if it has no verdict
/// or was not run.
std::string as_junit(const campaign::Record& record);

}  // namespace bhat::reports
