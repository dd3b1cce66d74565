#include "loading/command_words.hpp"

#include <bhat/compile.hpp>
#include <bhat/error.hpp>

#include <sstream>

namespace bhat {

std::vector<std::string> split_words(std::string_view text) {
  std::vector<std::string> words;
  bool in_word = false;
  char quote = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    const bool space = quote == 0 && std::isspace(static_cast<unsigned char>(c)) != 0;
    if (!std::exchange(in_word, !space) && !space) words.emplace_back();
    if (space) continue;
    if (c == quote || (quote == 0 && (c == '"' || c == '\''))) {
      quote = quote == 0 ? c : '\0';
    } else {
      words.back() += c == '\\' && quote != '\'' && at + 1 < text.size() ? text[++at] : c;
    }
  }
  if (quote != 0) throw Error("a quote is not closed in: {}", text);
  return words;
}

namespace loading {

Words parse_make_rule(std::string_view text) {
  Words words(1);
  text.remove_prefix(std::min(text.size(), text.find(": ") + 1));
  for (; !text.empty() && text[0] != '\n'; text.remove_prefix(1)) {
    if (text.starts_with("\\\n")) {
      text.remove_prefix(1);
    } else if (text.starts_with("\\ ") || text.starts_with("\\#") || text.starts_with("$$")) {
      text.remove_prefix(1);
      words.back() += text[0];
    } else if (text[0] == ' ') {
      words.emplace_back();
    } else {
      words.back() += text[0];
    }
  }
  std::erase(words, "");
  return words;
}

Words parse_linker_rule(std::string_view text) {
  Words words;
  std::istringstream lines{std::string(text)};
  for (std::string line; std::getline(lines, line);) {
    if (line.ends_with(" \\")) line.resize(line.size() - 2);
    const std::size_t start = line.find_first_not_of(' ');
    if (start != 0 && start != std::string::npos) words.push_back(line.substr(start));
  }
  return words;
}

Words values_of(const Words& flags, std::string_view option) {
  Words values;
  for (std::size_t i = 0; i < flags.size(); ++i) {
    if (!flags[i].starts_with(option)) continue;
    values.push_back(flags[i] == option && i + 1 < flags.size() ? flags[++i]
                                                                : flags[i].substr(option.size()));
  }
  return values;
}

}  // namespace loading
}  // namespace bhat
