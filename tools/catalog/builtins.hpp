#pragma once

#include <bhat/verdict.hpp>

#include <optional>
#include <span>
#include <string_view>

namespace bhat {

/// Each is a file in tools/catalog/subjects/, built and loaded as a user's would be.
struct Builtin {
  std::string_view name;
  std::string_view summary;
  std::optional<Kind> fault;  ///< The one that was planted in it.
};

std::span<const Builtin> builtins();

/// Null if there is none of that name.
const Builtin* find_builtin(std::string_view name);

}  // namespace bhat
