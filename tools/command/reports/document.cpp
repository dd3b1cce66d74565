#include "command/reports/document.hpp"

#include <algorithm>
#include <utility>

namespace bhat::reports {
namespace {

std::string one_line(std::string_view text) { return printable(text, 2000); }

std::string in_markdown(std::string_view text) {
  std::string escaped;
  for (const char c : one_line(text)) {
    if (c == '<' || c == '>' || c == '&') {
      escaped += c == '<' ? "&lt;" : c == '>' ? "&gt;" : "&amp;";
      continue;
    }
    if (std::string_view("\\`*_[]|~#$").find(c) != std::string_view::npos) escaped += '\\';
    escaped += c;
  }
  return escaped;
}

}  // namespace

void Document::add(const std::string& text, const std::string& markdown) {
  text_ += (text_.empty() ? "" : "\n") + text;
  markdown_ += (markdown_.empty() ? "" : "\n") + markdown;
}

void Document::heading(std::string_view text) {
  add(one_line(text) + '\n', "## " + in_markdown(text) + '\n');
}

void Document::paragraph(std::string_view text) { add(one_line(text) + '\n', in_markdown(text) + '\n'); }

void Document::list(std::string_view title, const std::vector<std::string>& items) {
  if (items.empty()) return;
  std::string text = one_line(title) + ":\n";
  std::string markdown = "**" + in_markdown(title) + "**\n\n";
  for (const std::string& item : items) {
    text += "  " + one_line(item) + '\n';
    markdown += "- " + in_markdown(item) + '\n';
  }
  add(text, markdown);
}

void Document::table(std::vector<Row> rows, std::string_view alignment) {
  if (rows.size() < 2) return;
  std::string markdown;
  for (Row& row : rows) {
    for (std::string& cell : row) markdown += "| " + in_markdown(std::exchange(cell, one_line(cell))) + ' ';
    markdown += "|\n";
    if (&row != rows.data()) continue;
    for (const char side : alignment.substr(0, row.size())) markdown += side == 'r' ? "|--:" : "|---";
    markdown += "|\n";
  }
  add(tabulate(rows, alignment, ""), markdown);
}

std::string shell_word(std::string_view word) {
  const auto plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("_-./,=+:@").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, plain)) return std::string(word);
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

std::string replay_command(const std::string& result_file) {
  return "bhat replay " + shell_word(result_file.starts_with('-') ? "./" + result_file : result_file);
}

}  // namespace bhat::reports
