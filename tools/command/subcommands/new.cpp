#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/text.hpp>

#include "command/reports/document.hpp"
#include "command/subcommands/commands.hpp"
#include "command/subcommands/console.hpp"
#include "command/subcommands/subject_source.hpp"

namespace bhat::cli {

int write_new_subject(const NewArguments& arguments) {
  constexpr std::array<std::string_view, 3> kKinds{"acm", "queue", "object"};
  const std::string_view kind = kKinds.at(index_of_name(arguments.kind, kKinds, "kind of subject"));
  const std::filesystem::path& path = arguments.file;
  if (const std::string ending = path.extension(); ending != ".cpp" && ending != ".cc" && ending != ".cxx")
    throw Error("{} must end in .cpp, .cc or .cxx, as a subject's source does", path.string());
  std::string text = read_file(kit_folder() / "templates" / fmt::format("{}.cpp", kind));
  constexpr std::string_view kName = "\"mine\"";
  text.replace(text.rfind(kName), kName.size(), '"' + slug(path.stem().string()) + '"');

  std::FILE* file = std::fopen(path.c_str(), "wx");
  if (file == nullptr && errno == EEXIST)
    throw Error("{} is there already, and is left as it is; name another file", path.string());
  if (file == nullptr) throw Error("cannot write {}: {}", path.string(), system_error_text());
  const bool written = std::fputs(text.c_str(), file) >= 0;
  if (std::fclose(file) != 0 || !written) {
    const std::string cause = system_error_text();
    std::remove(path.c_str());
    throw Error("cannot write {}: {}", path.string(), cause);
  }
  const std::string word = printable(reports::shell_word(path.string()), SIZE_MAX);
  print(
      fmt::format("Wrote {0}. Put your own code where its comments say, and run:\n  bhat test {0}\n", word));
  return EXIT_SUCCESS;
}

}  // namespace bhat::cli
