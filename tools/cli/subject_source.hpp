#pragma once

#include <bhat/compile.hpp>
#include <bhat/loader.hpp>
#include <bhat/verdict_json.hpp>

#include <string>

namespace bhat::cli {

/// All that it takes to get the same subject again.
struct SubjectSource {
  std::string subject;  ///< A built-in's name, or the path of a source file or a library.
  BuildOptions build;
};

/// Compiles it if need be. Throws Error if there is no such subject, or it does not build.
Loader load_subject(const SubjectSource& source);

/// With absolute paths, so that it holds from any folder.
Json to_json(const SubjectSource& source);
SubjectSource source_from_json(const Json& json);

}  // namespace bhat::cli
