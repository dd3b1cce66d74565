// How the user's own project compiles a file.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace bhat {

struct ProjectFlags {
  std::string compiler;
  std::vector<std::string> flags;  ///< Those that decide what the code means, with absolute paths.
};

/// `database` is a compile_commands.json, or its folder. Throws Error if it has no entry for `source`.
ProjectFlags project_flags(std::filesystem::path database, const std::filesystem::path& source);

}  // namespace bhat
