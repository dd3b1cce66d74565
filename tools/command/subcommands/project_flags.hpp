// What bhat takes of a compiler's command line.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace bhat {

struct ProjectFlags {
  std::string compiler;
  std::vector<std::string> flags;       ///< Those that decide what the code means, with absolute paths.
  std::vector<std::string> left_out{};  ///< Those that may do so too, but are not taken.
};

/// `command` runs in `folder`. Throws Error if it is empty, or a file of flags cannot be read.
ProjectFlags flags_in(const std::vector<std::string>& command, const std::filesystem::path& folder);

/// `g++-12` for `gcc-12`, and so on. Any other name stays as it is.
std::string cxx_compiler_beside(const std::string& c_compiler);

}  // namespace bhat
