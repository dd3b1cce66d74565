// A whole run behind one C++17 declaration, for test frameworks.
#pragma once

#include <bhat/detail/abi.hpp>

#include <string>
#include <vector>

namespace bhat::detail {

struct Trial {
  bool holds = false;
  std::string report;
};

Trial run_trial(const abi::Subject& subject, double seconds);

/// Runs `bhat test`. `words` are the command's path, and then its arguments.
Trial run_test_command(std::vector<std::string> words);

}  // namespace bhat::detail
