#include "command/subcommands/compile_commands.hpp"

#include <bhat/compile.hpp>
#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/json.hpp>
#include <bhat/text.hpp>

#include <nlohmann/json.hpp>

#include <optional>

namespace bhat {

namespace fs = std::filesystem;

ProjectFlags project_flags(fs::path database, const fs::path& source) try {
  if (is_directory(database)) database /= "compile_commands.json";
  std::optional<ProjectFlags> first;
  for (const Json& entry : Json::parse(read_text(database, std::size_t{1} << 30))) {
    const fs::path folder = absolute(database).parent_path() / entry.at("directory").get<std::string>();
    if (std::error_code ignored; !equivalent(folder / entry.at("file").get<std::string>(), source, ignored))
      continue;
    ProjectFlags own =
        flags_in(entry.contains("arguments") ? entry["arguments"].get<std::vector<std::string>>()
                                             : split_words(entry.at("command").get<std::string>()),
                 folder);
    if (first && first->flags != own.flags)
      throw Error(
          "it builds {} in two ways, and bhat cannot tell which to test; name another file with --flags-of, "
          "or give the flags yourself",
          source.string());
    first = std::move(own);
  }
  if (first) return std::move(*first);
  if (!exists(source))
    throw Error("there is no file {} here, whose flags could be looked up", source.string());
  throw Error(
      "it has no entry for {}; name a file of your project that is compiled as the subject should be, with "
      "--flags-of",
      source.string());
} catch (const Json::exception& error) {
  throw Error("{}: it is no list of compile commands: {}", database.string(), printable(error.what(), 200));
} catch (const Error& error) {
  throw Error("{}: {}", database.string(), error.what());
}

}  // namespace bhat
