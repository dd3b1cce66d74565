#include "cli/subject_source.hpp"

#include <bhat/error.hpp>

#include <algorithm>

#include "cli/builtins.hpp"

namespace bhat::cli {

Loader find_subject(const std::string& word) {
  if (find_builtin(word) == nullptr)
    throw Error("there is no built-in subject \"{}\"; `bhat list` names them", word);
  std::string file = word + ".so";
  std::ranges::replace(file, '-', '_');
  return library_loader(std::filesystem::read_symlink("/proc/self/exe").parent_path() / "kit/subjects" /
                        file);
}

}  // namespace bhat::cli
