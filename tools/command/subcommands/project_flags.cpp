#include "command/subcommands/project_flags.hpp"

#include <bhat/compile.hpp>
#include <bhat/error.hpp>
#include <bhat/files.hpp>

#include <algorithm>
#include <array>
#include <span>
#include <utility>

namespace bhat {
namespace {

namespace fs = std::filesystem;
using CommandWords = std::vector<std::string>;
using Names = std::initializer_list<std::string_view>;

bool starts_with_any(std::string_view word, Names prefixes) {
  return std::ranges::any_of(prefixes, [&](std::string_view prefix) { return word.starts_with(prefix); });
}

bool is_one_of(std::string_view word, Names names) { return std::ranges::count(names, word) > 0; }

// With the words of each `@file` in its place, and without the `-Xclang` or the like that hands a word on.
void add_plain_words(std::span<const std::string> words, const fs::path& folder, int depth,
                     CommandWords& plain) {
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (word->starts_with('@')) {
      if (word->ends_with(".modmap")) continue;
      const fs::path file = folder / word->substr(1);
      if (depth == 16) throw Error("its files of flags are nested more than 16 deep, at {}", file.string());
      if (!exists(file))
        throw Error("its file of flags {} is not there; build the project first", file.string());
      add_plain_words(split_words(read_text(file, 1 << 20)), folder, depth + 1, plain);
      if (plain.size() > 100'000) throw Error("its files of flags have more than 100,000 words");
    } else if (word->starts_with("-Wp,")) {
      std::string listed = word->substr(4);
      for (std::size_t comma = 0; comma != std::string::npos; listed.erase(0, comma + 1))
        plain.push_back(listed.substr(0, comma = listed.find(',')));
    } else if (*word == "-Xclang" && word + 1 != words.end() &&
               starts_with_any(word[1], {"-f", "-m", "-t"})) {
      plain.push_back("-Xclang " + *++word);  // The compiler proper has flags that its driver does not.
    } else if (!is_one_of(*word, {"-Xclang", "-Xpreprocessor"})) {
      plain.push_back(*word);
    }
  }
}

struct Flag {
  std::string name;
  std::string value{};  // Of one that can have it as a word of its own.
};

constexpr std::array<std::string_view, 8> kPathFlags{"-I",       "-isystem", "-iquote",   "-idirafter",
                                                     "-imacros", "-include", "-isysroot", "--sysroot"};

// Each spelling of a flag that has a value, and the usual one. A longer comes before its prefix. Those that
// only name a file or a language are all taken as `-o`.
constexpr std::array<std::pair<std::string_view, std::string_view>, 19> kSpellings{
    {{"-include-pch", "-o"},
     {"--include-directory", "-I"},
     {"--include", "-include"},
     {"--imacros", "-imacros"},
     {"--define-macro", "-D"},
     {"--undefine-macro", "-U"},
     {"--stdlib", "-stdlib="},
     {"--std", "-std="},
     {"--target", "--target="},
     {"-target", "--target="},
     {"-D", "-D"},
     {"-U", "-U"},
     {"-mllvm", "-mllvm "},
     {"-Xlinker", "-o"},
     {"-MF", "-o"},
     {"-MT", "-o"},
     {"-MQ", "-o"},
     {"-o", "-o"},
     {"-x", "-o"}}};

// It takes one word or two.
Flag take_flag(std::span<const std::string>& words) {
  const auto take = [&] { return std::exchange(words, words.subspan(1)).front(); };
  const std::string word = take();
  const auto with_value = [&](std::string_view spelling, std::string_view usual) -> Flag {
    if (word == spelling) return {std::string(usual), words.empty() ? "" : take()};
    return {std::string(usual), word.substr(spelling.size() + (word[spelling.size()] == '=' ? 1 : 0))};
  };
  for (const auto& [spelling, usual] : kSpellings) {
    if (word.starts_with(spelling)) return with_value(spelling, usual);
  }
  for (const std::string_view flag : kPathFlags) {
    if (word.starts_with(flag)) return with_value(flag, flag);
  }
  return {word};
}

// A header that is not in that folder is looked for like any other.
std::string from_anywhere(const Flag& flag, const fs::path& folder) {
  const bool is_searched_for = is_one_of(flag.name, {"-include", "-imacros"}) && !exists(folder / flag.value);
  return is_searched_for ? flag.value : (folder / flag.value).lexically_normal().string();
}

// Files, warnings, debug information and linking.
bool changes_no_code(std::string_view flag) {
  return !flag.starts_with('-') || is_one_of(flag, {"-c", "-w", "-pipe", "--"}) ||
         starts_with_any(flag, {"-o",
                                "-W",
                                "-M",
                                "-g",
                                "-l",
                                "-L",
                                "-pedantic",
                                "-emit-pch",
                                "-fmodule",
                                "-fdeps",
                                "-fPIE",
                                "-fpie",
                                "-fno-pi",
                                "-fno-PI",
                                "-fvisibility",
                                "-fdiagnostics",
                                "-fcolor",
                                "-fpch",
                                "-fsyntax-only",
                                "-ffile-prefix-map",
                                "-fdebug-prefix-map",
                                "-fno-fat-lto",
                                "-Xclang -fno-pch"});
}

// Not those that would keep a subject from building, loading or being explored, nor those that turn
// optimisation off, which hides memory orders that are too weak.
bool is_kept(std::string_view flag) {
  if (flag.starts_with("-std="))
    return flag.find("++") == std::string_view::npos ||
           !starts_with_any(flag.substr(flag.find("++") + 2), {"9", "0", "11", "14", "1y"});
  return starts_with_any(flag,
                         {"-D", "-U", "-m", "-f", "-O", "-stdlib=", "--target=", "-pthread", "-nostdinc"}) &&
         !starts_with_any(flag, {"-O0", "-Og", "-fsanitize", "-fno-sanitize", "-flto", "-fprofile",
                                 "-fcoverage", "-ftest-coverage", "-fplugin", "-fno-exceptions", "-fno-rtti",
                                 "-fpack-struct", "-mllvm"});
}

// `env A=1 ccache g++`
bool comes_before_the_compiler(const std::string& word) {
  const std::string name = fs::path(word).filename();
  return name == "env" || word.find('=') < word.find('/') ||
         starts_with_any(name, {"ccache", "sccache", "distcc", "icecc"});
}

}  // namespace

ProjectFlags flags_in(const CommandWords& command, const fs::path& folder) {
  const auto compiler = std::ranges::find_if_not(command, comes_before_the_compiler);
  if (compiler == command.end()) throw Error("its command is empty");
  ProjectFlags project{compiler->find('/') != std::string::npos ? (folder / *compiler).string() : *compiler,
                       {}};
  CommandWords plain;
  add_plain_words({compiler + 1, command.end()}, folder, 0, plain);
  for (std::span<const std::string> rest = plain; !rest.empty();) {
    const Flag flag = take_flag(rest);
    if (std::ranges::count(kPathFlags, flag.name) > 0) {
      project.flags.insert(project.flags.end(), {flag.name, from_anywhere(flag, folder)});
    } else if (const std::string whole = flag.name + flag.value; !changes_no_code(whole)) {
      (is_kept(whole) ? project.flags : project.left_out).push_back(whole);
    }
  }
  return project;
}

std::string cxx_compiler_beside(const std::string& c_compiler) {
  std::string name = c_compiler;
  const std::size_t start = name.rfind('/') + 1;
  if (name.find("++", start) != std::string::npos) return name;
  for (const auto& [c, cxx] :
       {std::pair<std::string_view, std::string_view>{"clang", "clang++"}, {"gcc", "g++"}, {"cc", "c++"}}) {
    if (const std::size_t at = name.find(c, start);
        at != std::string::npos && (at == start || name[at - 1] == '-'))
      return name.replace(at, c.size(), cxx);
  }
  return name;
}

}  // namespace bhat
