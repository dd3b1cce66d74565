#include "loading/assembly_scan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <sstream>
#include <utility>
#include <vector>

#include "loading/x86_translation.hpp"

namespace bhat::loading {
namespace {

// One space between words, and none at the ends.
std::string squeezed(const std::string& line) {
  std::istringstream words(line);
  std::string text;
  for (std::string word; words >> word;) text += (text.empty() ? "" : " ") + word;
  return text;
}

template <std::size_t Count>
bool starts_with_any(std::string_view text, const std::array<std::string_view, Count>& starts) {
  return std::ranges::any_of(starts, [&](std::string_view start) { return text.starts_with(start); });
}

// Labels stand alone, and comments are left out.
std::vector<std::string> statements_of(std::string_view line, std::string_view comment) {
  std::vector<std::string> statements(1);
  bool quoted = false;
  for (std::size_t at = 0; at < line.size() && (quoted || !line.substr(at).starts_with(comment)); ++at) {
    std::string& own = statements.back();
    const char c = line[at];
    if (quoted || (c != ';' && (c != ' ' || !own.empty()))) own += c;
    if (quoted && c == '\\') own += line.substr(++at, 1);
    quoted = quoted != (c == '"');
    if (!quoted && (c == ';' || (c == ':' && own.find(' ') >= own.size() - 2))) statements.emplace_back();
  }
  for (std::string& statement : statements) statement.erase(statement.find_last_not_of(' ') + 1);
  std::erase(statements, "");
  return statements;
}

// Among code, these spell an instruction in numbers.
bool is_data(std::string_view statement) {
  constexpr std::array<std::string_view, 10> kData{".byte ", ".2byte ", ".4byte ", ".short ", ".hword ",
                                                   ".word ", ".long ",  ".int ",   ".quad ",  ".inst "};
  return starts_with_any(statement, kData);
}

// After one of these, the text is not the instructions.
bool changes_the_language(std::string_view statement) {
  constexpr std::array<std::string_view, 6> kDirectives{".intel_syntax", ".macro",   ".rept",
                                                        ".irp",          ".include", ".code"};
  return starts_with_any(statement, kDirectives);
}

// What intrinsics become, and atomics in a function that is exempt from the sanitizer.
bool escapes_instrumentation(std::string_view statement) {
  constexpr std::array<std::string_view, 20> kMnemonics{
      "lock", "mfence", "sfence", "lfence", "movnt", "vmovnt", "syscall", "rdtsc", "rdrand",        "xbegin",
      "dmb",  "dsb",    "svc",    "stnp",   "ldar",  "ldax",   "ldxr",    "stlr",  "bl __aarch64_", "swp"};
  return starts_with_any(statement, kMnemonics) && statement.find_first_of(":=") >= statement.find(' ');
}

class Scan {
 public:
  explicit Scan(bool x86) : x86_(x86), translates_(x86) {}

  void add_line(const std::string& line) {
    const std::string text = squeezed(line);
    const bool comment = text.starts_with('#') || text.starts_with("//");
    if (comment) read_comment(text);
    translates_ = translates_ && !text.starts_with(".intel_syntax");
    // The step keeps only the lower 16 bytes of each vector register.
    has_wide_vectors_ = has_wide_vectors_ ||
                        (!text.starts_with('.') && !comment &&
                         (text.find("%ymm") != std::string::npos || text.find("%zmm") != std::string::npos));
    if (comment || !(inlined_ || !prefix_.empty() || escapes_instrumentation(text))) {
      result_.text += line + '\n';
      return;
    }
    for (const std::string& statement : statements_of(text, x86_ ? "#" : "//")) add_statement(statement);
  }

  ExplorableAssembly finish() && {
    result_.calls_x86_step = result_.text.find("call bhat_x86_step") != std::string::npos;
    if (result_.calls_x86_step && has_wide_vectors_ && result_.unmodelled.empty())
      result_.unmodelled = "has inline assembly or intrinsics in code that is built for AVX";
    if (orders_memory_) result_.text += ".section .rodata\n.weak bhat_is_for_x86\nbhat_is_for_x86: .byte 1\n";
    return std::move(result_);
  }

 private:
  void read_comment(const std::string& text) {
    if (text.ends_with("APP")) {
      inlined_ = !text.ends_with("NO_APP");
      in_data_ = false;
      place_.clear();
    } else if (text.ends_with("\" 1")) {  // GCC's: # 12 "file" 1
      const std::size_t number = text.find(' ') + 1;
      const std::size_t name = text.find_last_of("/\"", text.size() - 4) + 1;
      place_ = fmt::format(", at {}:{}", text.substr(name, text.size() - 3 - name),
                           text.substr(number, text.find(' ', number) - number));
    }
  }

  void add_statement(const std::string& statement) {
    constexpr std::array<std::string_view, 4> kPrefixes{"lock", "rep", "repe", "repz"};
    if (std::ranges::count(kPrefixes, statement) > 0) {
      prefix_ += statement + ' ';
      return;
    }
    std::string code = std::exchange(prefix_, "") + statement;
    if (code.starts_with(".section") || code.starts_with(".pushsection"))
      in_data_ = code.find(".text") == std::string::npos && code.find("\"ax") == std::string::npos;
    if (code == ".previous" || code == ".popsection" || code == ".text") in_data_ = false;
    if (changes_the_language(code)) {
      refuse_all(code);
    } else if (!code.ends_with(':') && (!code.starts_with('.') || (is_data(code) && !in_data_))) {
      code = instruction(code);
    }
    result_.text += code + '\n';
  }

  std::string instruction(const std::string& code) {
    constexpr std::array<std::string_view, 6> kPauses{"pause", "rep nop", "yield", "nop", "isb", "isb sy"};
    if (!translates_) {
      if (std::ranges::count(kPauses, code) == 0) refuse_all(code);
      return code;
    }
    // The moves around such an instruction are not instrumented either.
    if (!inlined_ && code.starts_with("lock")) return x86_refusal(code);
    // The code of a refusal must not land in the middle of one instruction's numbers.
    if (is_data(code)) {
      refuse_all(code);
      return code;
    }
    const X86Translation translation = translate_x86(code);
    orders_memory_ = orders_memory_ || translation.orders_memory;
    return translation.code.empty() ? code : translation.code;
  }

  void refuse_all(const std::string& code) {
    if (!result_.unmodelled.empty()) return;
    result_.unmodelled = inlined_ ? fmt::format("has inline assembly ({}{})", code, place_)
                                  : fmt::format("has an instruction that is not instrumented ({})", code);
  }

  bool x86_;
  bool translates_;
  bool inlined_ = false;
  bool in_data_ = false;
  bool orders_memory_ = false;
  bool has_wide_vectors_ = false;
  std::string place_;
  std::string prefix_;
  ExplorableAssembly result_;
};

}  // namespace

ExplorableAssembly make_explorable(std::string_view assembly, bool x86) {
  Scan scan(x86);
  std::istringstream lines{std::string(assembly)};
  for (std::string line; std::getline(lines, line);) scan.add_line(line);
  return std::move(scan).finish();
}

}  // namespace bhat::loading
