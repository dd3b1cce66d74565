// From a subject's source file to a library that can be loaded.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace bhat {

struct BuildOptions {
  std::string cxx;  ///< Empty for $CXX, or else c++.
  /// A source file among the flags is compiled and linked too.
  std::vector<std::string> cxxflags;
  std::vector<std::string> ldflags;
  std::vector<std::uint32_t> payloads;  ///< Empty for the usual ones.
  std::filesystem::path folder;         ///< What relative paths in the flags start from; empty for here.
  bool explorable = false;              ///< Instrumented for `explore`, and fit for nothing else.
  /// For the command, which puts that file's flags for `flags_of`, or else for the subject, before the
  /// others.
  std::filesystem::path compile_commands{};
  std::filesystem::path flags_of{};
};

/// Builds `source`, C++ or C, against bhat's `headers`. No shell is involved. The library is cached by the
/// compiler, the flags and the content of every file that went into it.
/// Throws Error with a short account of what to change.
std::filesystem::path compile_subject(const std::filesystem::path& source,
                                      const std::filesystem::path& headers, const BuildOptions& options);

/// Splits at spaces, but not inside quotes or after a backslash. Nothing is expanded.
std::vector<std::string> split_words(std::string_view text);

}  // namespace bhat
