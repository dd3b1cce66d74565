#include "loading/diagnostics.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <sstream>

#include "loading/command_words.hpp"

namespace bhat::loading {
namespace {

constexpr std::size_t kLongestLine = 300;

bool has(std::string_view line, std::string_view part) { return line.find(part) != std::string_view::npos; }

std::string indented(const std::string& line) {
  return "  " + (line.size() > kLongestLine ? line.substr(0, kLongestLine) + "..." : line) + '\n';
}

bool is_error(const std::string& line) {
  return has(line, "error:") || has(line, "undefined reference") || has(line, "cannot find") ||
         has(line, "recompile with");
}

// The messages of <bhat/detail/interface.hpp>, which say all that is needed.
std::string interface_errors(const Words& lines) {
  constexpr std::string_view kMark = "bhat: ";
  std::set<std::string> messages;
  for (const std::string& line : lines) {
    if (!has(line, "error: static") || !has(line, kMark)) continue;
    const std::string message = line.substr(line.rfind(kMark) + kMark.size());
    messages.insert(indented(message.ends_with('"') ? message.substr(0, message.size() - 1) : message));
  }
  std::string text;
  for (const std::string& message : messages) text += message;
  return text;
}

std::string advice_on(const std::string& error, const std::string& output) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> kAdvice{{
      {"No such file", "Add the header's folder with -I."},
      {"file not found", "Add the header's folder with -I."},
      {"undefined reference", "Name the library with -l and -L, or the other source files with --ldflags."},
      {"recompile with", "A subject is a shared library, so what it links must be built with -fPIC."},
      {"is not a template",
       "BHAT_SUBJECT takes a template of the value's type: template <class T> struct Mine."},
      {"expected constructor, destructor", "If this is BHAT_SUBJECT, add #include <bhat/subject.hpp>."},
      {"BhatSubjectTemplate", "A file has one BHAT_SUBJECT."},
      {"BHAT_SUBJECT", "The form is BHAT_SUBJECT(Template, \"name\"), after #include <bhat/subject.hpp>."},
  }};
  if (has(error, "cannot find")) return "  Add the library's folder with -L.\n";
  if (has(error, "error: static") && has(output, "bhat::Payload<")) {
    return "  If it takes only some sizes of T, say which: BHAT_SUBJECT(Mine, \"mine\", bhat::Payloads<MIN, "
           "MAX, MULTIPLE>{}).\n";
  }
  const auto* const found =
      std::ranges::find_if(kAdvice, [&](const auto& entry) { return has(error, entry.first); });
  return found != kAdvice.end() ? indented(std::string(found->second)) : "";
}

}  // namespace

std::string summarise_errors(const std::string& output) {
  Words lines;
  std::istringstream stream(output);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);

  const auto first = std::ranges::find_if(lines, is_error);
  if (first == lines.end()) return indented(lines.empty() ? "(it printed nothing)" : lines.back());
  // An earlier mistake of the user's can make a type seem not to fit.
  if (!interface_errors({*first}).empty()) return interface_errors(lines);

  std::string text = indented(*first);
  // The source line and its caret.
  for (auto next = first + 1; next != lines.end() && next - first <= 2 && !has(*next, ": "); ++next)
    text += indented(*next);
  return text + advice_on(*first, output);
}

}  // namespace bhat::loading
