#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

namespace bhat {

/// Bad usage, bad input or a machine that refuses: never a verdict on the code under test.
/// The message is for the user, and names the cause and the place.
class Error : public std::runtime_error {
 public:
  template <class... Args>
  explicit Error(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

}  // namespace bhat
