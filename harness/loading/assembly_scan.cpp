#include "loading/assembly_scan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <sstream>

namespace bhat::loading {
namespace {

// One space between words, and none at the ends.
std::string squeezed(const std::string& line) {
  std::istringstream words(line);
  std::string text;
  for (std::string word; words >> word;) text += (text.empty() ? "" : " ") + word;
  return text;
}

bool only_pauses(std::string statement) {
  std::ranges::replace(statement, ';', ' ');
  std::istringstream words(statement);
  constexpr std::array<std::string_view, 6> kPauses{"pause", "rep", "nop", "yield", "isb", "sy"};
  for (std::string word; words >> word;) {
    if (std::ranges::count(kPauses, word) == 0) return false;
  }
  return true;
}

// A directive, unless it spells an instruction in numbers or has one after it.
bool is_only_a_directive(std::string_view statement) {
  constexpr std::array<std::string_view, 10> kData{".byte", ".2byte", ".4byte", ".short", ".hword",
                                                   ".word", ".long",  ".int",   ".quad",  ".inst"};
  return statement.starts_with('.') && statement.find(';') == std::string_view::npos &&
         std::ranges::count(kData, statement.substr(0, statement.find(' '))) == 0;
}

// What intrinsics become, and atomics in a function that is exempt from the sanitizer.
bool escapes_instrumentation(std::string_view statement) {
  constexpr std::array<std::string_view, 19> kMnemonics{
      "lock", "mfence", "sfence", "movnt", "vmovnt", "syscall", "rdtsc", "rdrand",        "xbegin", "dmb",
      "dsb",  "svc",    "stnp",   "ldar",  "ldax",   "ldxr",    "stlr",  "bl __aarch64_", "swp"};
  return std::ranges::any_of(kMnemonics,
                             [&](std::string_view mnemonic) { return statement.starts_with(mnemonic); }) &&
         statement.find_first_of(":=") >= statement.find(' ');
}

}  // namespace

std::string find_unmodelled(std::string_view assembly) {
  std::istringstream lines{std::string(assembly)};
  bool inlined = false;
  std::string place;
  for (std::string line; std::getline(lines, line);) {
    const std::string statement = squeezed(line);
    const bool comment = statement.starts_with('#') || statement.starts_with("//");
    if (comment && statement.ends_with("APP")) {
      inlined = !statement.ends_with("NO_APP");
      place.clear();
    } else if (comment && statement.ends_with("\" 1")) {  // GCC's: # 12 "file" 1
      const std::size_t number = statement.find(' ') + 1;
      const std::size_t name = statement.find_last_of("/\"", statement.size() - 4) + 1;
      place = fmt::format(", at {}:{}", statement.substr(name, statement.size() - 3 - name),
                          statement.substr(number, statement.find(' ', number) - number));
    } else if (!comment && !is_only_a_directive(statement) && !statement.ends_with(':')) {
      if (inlined && !only_pauses(statement))
        return fmt::format("has inline assembly ({}{})", statement, place);
      if (escapes_instrumentation(statement))
        return fmt::format("has an instruction that is not instrumented ({})", statement);
    }
  }
  return "";
}

}  // namespace bhat::loading
