#include "command/subcommands/subject_source.hpp"

#include <bhat/error.hpp>
#include <bhat/explore.hpp>
#include <bhat/subject.hpp>

#include <fmt/ranges.h>
#include <nlohmann/json.hpp>
#include <spdlog/spdlog.h>

#include <algorithm>

#include "catalog/builtins.hpp"
#include "command/subcommands/compile_commands.hpp"

namespace bhat {
namespace {

namespace fs = std::filesystem;

bool has_own_flags(const BuildOptions& build) {
  return !build.cxx.empty() || !build.cxxflags.empty() || !build.ldflags.empty();
}

fs::path builtin_file(std::string name, const BuildOptions& build) {
  static constexpr std::array kBuilt{BHAT_PAYLOADS, kLargePayload};
  const auto is_built = [](std::uint32_t payload) {
    return std::ranges::count(kBuilt, static_cast<int>(payload)) > 0;
  };
  std::ranges::replace(name, '-', '_');
  return kit_folder() / "subjects" /
         (name + (!has_own_flags(build) && !build.explorable && std::ranges::all_of(build.payloads, is_built)
                      ? ".so"
                      : ".cpp"));
}

}  // namespace

fs::path kit_folder() {
  fs::path folder = fs::read_symlink("/proc/self/exe").parent_path() / "kit";
  if (!exists(folder)) throw Error("{} is missing; it must stay beside the bhat command", folder.string());
  return folder;
}

SubjectSource with_project_flags(SubjectSource source) {
  BuildOptions& build = source.build;
  if (build.compile_commands.empty()) return source;
  ProjectFlags project = project_flags(std::exchange(build.compile_commands, {}),
                                       build.flags_of.empty() ? fs::path(source.subject) : build.flags_of);
  if (build.cxx.empty())
    build.cxx = source.subject.ends_with(".c") ? project.compiler : cxx_compiler_beside(project.compiler);
  source.left_out = project.left_out;
  if (!source.left_out.empty())
    spdlog::warn("{} is built without its project's {}", source.subject, fmt::join(source.left_out, " "));
  build.cxxflags.insert(build.cxxflags.begin(), project.flags.begin(), project.flags.end());
  return source;
}

SubjectSource explorable(SubjectSource source) {
  source = with_project_flags(std::move(source));
  source.build.explorable = true;
  if (source.build.payloads.empty()) source.build.payloads = kExploredPayloads;
  return source;
}

fs::path library_of(const SubjectSource& source) {
  fs::path file = find_builtin(source.subject) != nullptr ? builtin_file(source.subject, source.build)
                                                          : fs::path(source.subject);
  if (std::error_code ignored; !is_regular_file(file, ignored)) {
    throw Error("\"{}\" is neither a file nor a built-in subject; `bhat list` names those", source.subject);
  }
  if (file.extension() == ".so" && source.build.explorable)
    throw Error("{} was built ahead, but exploration needs the source", source.subject);
  return file.extension() == ".so" ? file : compile_subject(file, kit_folder() / "include", source.build);
}

Loader load_subject(const SubjectSource& source) {
  return library_loader(library_of(source), source.build.payloads);
}

LoadedSubject load_to_run(SubjectSource source, const RunOptions& options) {
  source = with_project_flags(std::move(source));
  source.build.payloads = options.payloads;
  const Loader loader = load_subject(source);
  try {
    return {prepare_torture(loader, options), source, loader};
  } catch (const Error& error) {
    if (find_builtin(source.subject) != nullptr) throw;
    throw Error("{}: {}", source.subject, error.what());
  }
}

Json to_json(const SubjectSource& source) {
  const BuildOptions& build = source.build;
  Json json{{"subject", find_builtin(source.subject) != nullptr ? source.subject
                                                                : fs::absolute(source.subject).string()}};
  if (!build.payloads.empty()) json["payloads"] = build.payloads;
  if (has_own_flags(build)) {
    json.update({{"folder", (build.folder.empty() ? fs::current_path() : build.folder).string()},
                 {"cxx", build.cxx},
                 {"cxxflags", build.cxxflags},
                 {"ldflags", build.ldflags}});
  }
  return json;
}

SubjectSource source_from_json(const Json& json) {
  using Words = std::vector<std::string>;
  return {json.at("subject").get<std::string>(),
          {json.value("cxx", ""), json.value("cxxflags", Words{}), json.value("ldflags", Words{}),
           json.value("payloads", std::vector<std::uint32_t>{}), json.value("folder", "")}};
}

}  // namespace bhat
