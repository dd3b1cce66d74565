#include "command/subcommands/compile_commands.hpp"

#include <bhat/compile.hpp>
#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/json.hpp>
#include <bhat/text.hpp>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <optional>

namespace bhat {
namespace {

namespace fs = std::filesystem;
using Prefixes = std::initializer_list<std::string_view>;

bool starts_with_any(std::string_view word, Prefixes prefixes) {
  return std::ranges::any_of(prefixes, [&](std::string_view prefix) { return word.starts_with(prefix); });
}

// Not those that would keep a subject from building, loading or being explored, nor those that turn
// optimisation off, which hides memory orders that are too weak.
bool is_kept(std::string_view flag) {
  if (flag.starts_with("-std="))
    return flag.find("++") == std::string_view::npos ||
           !starts_with_any(flag.substr(flag.find("++") + 2), {"9", "0", "11", "14", "1y"});
  return starts_with_any(
             flag, {"-D", "-U", "-Wp,-D", "-Wp,-U", "-m", "-f", "-O", "-stdlib=", "--target=", "-pthread"}) &&
         !starts_with_any(flag, {"-O0",
                                 "-Og",
                                 "-fsanitize",
                                 "-fno-sanitize",
                                 "-flto",
                                 "-fno-fat-lto",
                                 "-fprofile",
                                 "-fcoverage",
                                 "-ftest-coverage",
                                 "-fmodule",
                                 "-fdeps",
                                 "-fPIE",
                                 "-fpie",
                                 "-fno-pi",
                                 "-fno-PI",
                                 "-fvisibility",
                                 "-fdiagnostics",
                                 "-fcolor",
                                 "-fplugin",
                                 "-fpch",
                                 "-fno-exceptions",
                                 "-fno-rtti",
                                 "-fsyntax-only",
                                 "-mllvm",
                                 "-ffile-prefix-map",
                                 "-fdebug-prefix-map"});
}

// The flag, if `word` starts with one that takes a path.
std::string_view path_flag_in(std::string_view word) {
  for (const std::string_view flag :
       {"-I", "-isystem", "-iquote", "-idirafter", "-imacros", "-include", "-isysroot", "--sysroot"}) {
    if (word.starts_with(flag) && word != "-include-pch") return flag;
  }
  return "";
}

// A header that is not in that folder is looked for like any other.
std::string from_anywhere(std::string_view flag, const std::string& path, const fs::path& folder) {
  const bool is_searched_for = (flag == "-include" || flag == "-imacros") && !exists(folder / path);
  return is_searched_for ? path : (folder / path).lexically_normal().string();
}

// Of those that are left out.
bool takes_a_word(std::string_view flag) {
  return flag == "-o" || flag == "-MF" || flag == "-MT" || starts_with_any(flag, {"-X", "-mllvm"});
}

ProjectFlags flags_in(const std::vector<std::string>& words, const fs::path& folder) {
  auto word = std::ranges::find_if(words, [](const std::string& one) {
    return !starts_with_any(fs::path(one).filename().string(), {"ccache", "sccache", "distcc", "icecc"});
  });
  if (word == words.end()) throw Error("its command is empty");
  ProjectFlags project{word->find('/') != std::string::npos ? (folder / *word).string() : *word, {}};
  while (++word != words.end()) {
    const bool has_more = word + 1 != words.end();
    if (word->starts_with('@')) {
      std::vector<std::string> listed = word->ends_with(".modmap")
                                            ? std::vector<std::string>{}
                                            : split_words(read_text(folder / word->substr(1), 1 << 20));
      std::erase_if(listed, [](const std::string& one) { return one.starts_with('@'); });
      listed.insert(listed.begin(), "c++");
      std::ranges::copy(flags_in(listed, folder).flags, std::back_inserter(project.flags));
    } else if (const std::string_view flag = path_flag_in(*word);
               !flag.empty() && (has_more || *word != flag)) {
      const std::string path =
          *word == flag ? *++word : word->substr(flag.size() + ((*word)[flag.size()] == '=' ? 1 : 0));
      project.flags.insert(project.flags.end(), {std::string(flag), from_anywhere(flag, path, folder)});
    } else if (has_more && (*word == "-D" || *word == "-U")) {
      project.flags.push_back(*word + word[1]);
      ++word;
    } else if (has_more && takes_a_word(*word)) {
      ++word;
    } else if (is_kept(*word)) {
      project.flags.push_back(*word);
    }
  }
  return project;
}

}  // namespace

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
