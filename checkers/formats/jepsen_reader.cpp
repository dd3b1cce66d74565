#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <algorithm>

#include "formats/edn.hpp"
#include "formats/scalars.hpp"
#include "formats/text_readers.hpp"

namespace bhat::formats {
namespace {

std::string_view keyword_name(std::string_view text) {
  if (text.size() > 1 && text.starts_with('"')) return text.substr(1, text.size() - 2);
  return text.starts_with(':') ? text.substr(1) : text;
}

// The next byte that matters; 0 at the end.
char next_in_edn(Input& input) {
  for (;;) {
    const std::string_view text = input.peek(Input::kMaxRecord);
    EdnParser parser(text);
    const bool blank = parser.at_end();
    if (!blank || text.size() < Input::kMaxRecord) {
      input.skip_text(parser.position());
      return blank ? '\0' : text[parser.position()];
    }
    // Only whole lines, so that a comment is not cut in two.
    if (text.rfind('\n') == std::string_view::npos)
      throw Error("the line is longer than the limit of {} bytes", Input::kMaxRecord);
    input.skip_text(text.rfind('\n') + 1);
  }
}

// A log that was captured from a terminal has them.
std::string without_colours(std::string_view line) {
  std::string plain(line);
  for (std::size_t at = 0; (at = plain.find("\x1b[", at)) != std::string::npos;) {
    plain.erase(at, std::min(plain.size() - 1, plain.find_first_not_of("0123456789;", at + 2)) + 1 - at);
  }
  return plain;
}

struct LogLine {
  std::string_view prefix;
  std::string_view process;
  std::string_view rest;  // From the type on.
};

std::optional<LogLine> split_log_line(std::string_view line) {
  const auto is_space = [](char c) { return c == ' ' || c == '\t'; };
  const auto last_word_of = [&](std::string_view text) {
    return text.substr(text.rend() - std::find_if(text.rbegin(), text.rend(), is_space));
  };
  // A logger's prefix is short.
  for (std::size_t at = line.find(':', 1); at < 1024; at = line.find(':', at + 1)) {
    if (!is_space(line[at - 1])) continue;
    const std::string_view before = trim(line.substr(0, at));
    const std::string_view process = last_word_of(before);
    if (process != ":nemesis" && !parse_integer(process)) continue;
    const std::string_view prefix = trim(before.substr(0, before.size() - process.size()));
    // A message that only mentions an operation has words of its own after the logger's name.
    const std::string_view last_word = last_word_of(prefix);
    if (!prefix.empty() && last_word != "-" && last_word.find("jepsen") == std::string_view::npos &&
        !last_word.ends_with(']'))
      return std::nullopt;
    return LogLine{prefix, process, line.substr(at)};
  }
  return std::nullopt;
}

void read_maps(Input& input, Intake& intake) {
  RecentLayouts layouts(intake);
  std::vector<std::string_view> names;
  std::vector<Cell> cells;
  const char opener = next_in_edn(input);
  const char closer = opener == '[' ? ']' : opener == '(' ? ')' : '\0';
  if (closer != '\0') input.skip(1);
  for (char next = 0; (next = next_in_edn(input)) != closer;) {
    if (next == '\0' && input.peek(1).empty())
      throw Error("the {} is not closed: the file is cut short", opener);
    EdnParser parser(input.peek(Input::kMaxRecord));
    const Edn map = parser.parse();
    if (map.kind != Edn::Kind::map || map.items.empty())
      throw Error("an operation is a map, not {}", printable(map.text));
    if (map.items.size() > 2 * kMaxFields)
      throw Error("the record has more than {} fields, which is the limit", kMaxFields);
    names.clear();
    cells.clear();
    for (std::size_t i = 0; i < map.items.size(); i += 2) {
      names.push_back(keyword_name(map.items[i].text));
      cells.push_back({map.items[i + 1].text, Cell::Syntax::edn});
    }
    intake.add(layouts.of(names), cells, input.line());
    input.skip_text(parser.position());
  }
  if (closer != '\0') input.skip(1);
}

// Passes to the value of `:history`, in a map that has one. False if it starts with no such map.
bool enter_wrapper(Input& input, Intake& intake) {
  if (next_in_edn(input) != '{') return false;
  const std::string_view text = input.peek(Input::kMaxRecord);
  EdnParser parser(text.substr(1));
  std::vector<std::string_view> others;
  while (!parser.at_end() && text[1 + parser.position()] != '}') {
    const std::string_view name = keyword_name(parser.next_text());
    if (is_among(name, "history ops events operations") && !parser.at_end() &&
        std::string_view("[(").find(text[1 + parser.position()]) != std::string_view::npos) {
      for (const std::string_view other : others) intake.assembler().note_ignored(other);
      input.skip_text(1 + parser.position());
      return true;
    }
    others.emplace_back(name);
    parser.parse();
  }
  return false;
}

void leave_wrapper(Input& input, Intake& intake) {
  while (next_in_edn(input) != '}') {
    EdnParser parser(input.peek(Input::kMaxRecord));
    const std::string name(keyword_name(parser.next_text()));
    intake.assembler().note_ignored(name);
    parser.parse();
    input.skip_text(parser.position());
  }
  input.skip(1);
}

}  // namespace

void read_edn(Input& input, Intake& intake) {
  const bool wrapped = enter_wrapper(input, intake);
  read_maps(input, intake);
  if (wrapped) leave_wrapper(input, intake);
  if (next_in_edn(input) != '\0' || !input.peek(1).empty()) throw Error("there is more after the history");
}

void read_jepsen_log(Input& input, Intake& intake) {
  static const Layout layout({"process", "type", "f", "value", "error"}, {});
  intake.prepare(layout);
  std::optional<bool> bare;
  std::string plain;
  while (auto text = input.take_line()) {
    if (text->find('\x1b') != std::string_view::npos) text = plain = without_colours(*text);
    const std::optional<LogLine> line = split_log_line(*text);
    // Knossos prints part of the history again after the run, with no logger's prefix.
    if (!line || (bare == false && line->prefix.empty())) continue;
    if (bare == true && !line->prefix.empty())
      throw Error("this line has a logger's prefix, but the operations before it have none");
    // A run that has a history.txt, or names its workers in its log, has a history.edn for Knossos too.
    if (!bare && !line->prefix.empty() && line->prefix.find("worker") == std::string_view::npos)
      intake.assembler().set_dialect(Dialect::etcd);
    bare = line->prefix.empty();
    EdnParser parser(line->rest);
    std::array<std::string_view, 5> texts{line->process, parser.next_text()};
    if (line->process != ":nemesis") {
      texts[2] = parser.next_text();
      texts[3] = parser.next_text();
      texts[4] = trim(line->rest.substr(parser.position())).empty() ? "" : "true";
    }
    std::array<Cell, 5> cells;
    std::ranges::transform(texts, cells.begin(), [](std::string_view cell) {
      return Cell{cell, Cell::Syntax::edn};
    });
    intake.add(layout, cells, input.line());
  }
}

}  // namespace bhat::formats
