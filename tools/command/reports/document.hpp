#pragma once

#include <bhat/text.hpp>

namespace bhat::reports {

/// A report, built once for a terminal and for Markdown. Whatever goes in is plain text, and stays so.
class Document {
 public:
  void heading(std::string_view text);
  void paragraph(std::string_view text);
  /// Nothing, not even the title, if there are no items.
  void list(std::string_view title, const std::vector<std::string>& items);
  /// The first row is the heading. Nothing if there is no other.
  void table(std::vector<Row> rows, std::string_view alignment);

  [[nodiscard]] const std::string& as_text() const { return text_; }
  [[nodiscard]] const std::string& as_markdown() const { return markdown_; }

 private:
  void add(const std::string& text, const std::string& markdown);

  std::string text_;
  std::string markdown_;
};

/// A word as a shell needs it, for commands that the user may paste.
std::string shell_word(std::string_view word);

/// `bhat replay FILE`
std::string replay_command(const std::string& result_file);

}  // namespace bhat::reports
