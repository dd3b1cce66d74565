// A whole run behind one C++17 declaration, for test frameworks.
#pragma once

#include <bhat/detail/abi.hpp>

#include <string>

namespace bhat::detail {

struct Trial {
  bool holds = false;
  std::string report;
};

Trial run_trial(const abi::Subject& subject, double seconds);

}  // namespace bhat::detail
