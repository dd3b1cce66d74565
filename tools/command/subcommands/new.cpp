#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/text.hpp>

#include <algorithm>

#include "command/reports/document.hpp"
#include "command/subcommands/commands.hpp"
#include "command/subcommands/console.hpp"
#include "command/subcommands/subject_source.hpp"

namespace bhat::cli {

int write_new_subject(const NewArguments& arguments) {
  constexpr std::array<std::string_view, 3> kKinds{"acm", "queue", "object"};
  const std::string& kind = arguments.kind;
  if (std::ranges::count(kKinds, kind) == 0)
    throw Error(
        "there is no kind of subject \"{}\". There are: acm, for a latest-value buffer such as a triple "
        "buffer or a "
        "seqlock; queue, for a ring or a queue; and object, for anything else",
        printable(kind));
  const std::filesystem::path& path = arguments.file;
  if (const std::string ending = path.extension(); ending != ".cpp" && ending != ".cc" && ending != ".cxx")
    throw Error("{} must end in .cpp, .cc or .cxx, as a subject's source does", path.string());
  std::string text = read_file(kit_folder() / "templates" / fmt::format("{}.cpp", kind));
  constexpr std::string_view kName = "\"mine\"";
  if (const std::string name = slug(path.stem().string()); name.find_first_not_of('_') != std::string::npos)
    text.replace(text.rfind(kName), kName.size(), '"' + name + '"');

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
  const std::string as_no_flag = (path.string().starts_with('-') ? "./" : "") + path.string();
  const std::string word = printable(reports::shell_word(as_no_flag), SIZE_MAX);
  print(
      fmt::format("Wrote {0}. Put your own code where its comments say, and run:\n  bhat test {0}\n", word));
  return EXIT_SUCCESS;
}

}  // namespace bhat::cli
