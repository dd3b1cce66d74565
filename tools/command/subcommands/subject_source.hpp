#pragma once

#include <bhat/compile.hpp>
#include <bhat/torture.hpp>
#include <bhat/verdict_json.hpp>

#include <string>

namespace bhat {

/// All that it takes to get the same subject again.
struct SubjectSource {
  std::string subject;  ///< A built-in's name, or the path of a source file or a library.
  BuildOptions build;
  std::vector<std::string> left_out{};  ///< Flags of its project that may change the code, but are not used.
};

/// The headers that subjects include, the built-ins as source and as libraries, and what `bhat new` writes.
std::filesystem::path kit_folder();

/// With what its compile_commands.json says, if it has one, among its own flags.
SubjectSource with_project_flags(SubjectSource source);

/// The same subject, to be built for exploration. With no payloads of its own, it gets the usual ones.
SubjectSource explorable(SubjectSource source);

/// Compiles it if need be. Throws Error if there is no such subject, or it does not build.
std::filesystem::path library_of(const SubjectSource& source);
Loader load_subject(const SubjectSource& source);

struct LoadedSubject : PreparedRun {
  SubjectSource source;
  Loader loader;
};

/// With the payloads of `options`. All that a run with them would refuse is refused here, before any time is
/// spent.
LoadedSubject load_to_run(SubjectSource source, const RunOptions& options);

/// With absolute paths, so that it holds from any folder.
Json to_json(const SubjectSource& source);
SubjectSource source_from_json(const Json& json);

}  // namespace bhat
