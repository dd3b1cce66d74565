#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include "formats/edn.hpp"
#include "formats/jepsen_events.hpp"
#include "formats/text_readers.hpp"

namespace bhat::formats {
namespace {

std::string_view keyword_name(const Edn& edn) {
  if (edn.kind == Edn::Kind::string) return edn.text.substr(1, edn.text.size() - 2);
  return edn.text.starts_with(':') ? edn.text.substr(1) : edn.text;
}

Event event_of(const Edn& map, Assembler& assembler) {
  Symbols& symbols = assembler.symbols();
  if (map.kind != Edn::Kind::map) throw Error("an operation is a map, not {}", printable(map.text));
  Event event;
  for (std::size_t i = 0; i < map.items.size(); i += 2) {
    const std::string_view key = map.items[i].text;
    const Edn& value = map.items[i + 1];
    if (key == ":process") event.process = edn_value(value, symbols);
    if (key == ":type") event.type = keyword_name(value);
    if (key == ":f") event.f = keyword_name(value);
    if (key == ":value") event.value = edn_value(value, symbols);
    if (key == ":key") assembler.note_key(value.text);
    if (key == ":error") event.has_error = value.text != "nil";
  }
  return event;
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
  constexpr std::string_view kSpaces = " \t";
  // A logger's prefix is short.
  for (std::size_t at = line.find(':', 1); at < 1024; at = line.find(':', at + 1)) {
    if (kSpaces.find(line[at - 1]) == std::string_view::npos) continue;
    const std::string_view before = trim(line.substr(0, at));
    const std::string_view process = before.substr(before.find_last_of(kSpaces) + 1);
    if (process != ":nemesis" && !parse_integer(process)) continue;
    const std::string_view prefix = trim(before.substr(0, before.size() - process.size()));
    // A message that only mentions an operation has words of its own after the logger's name.
    const std::string_view last_word = prefix.substr(prefix.find_last_of(kSpaces) + 1);
    if (!prefix.empty() && last_word != "-" && last_word.find("jepsen") == std::string_view::npos &&
        !last_word.ends_with(']'))
      return std::nullopt;
    return LogLine{prefix, process, line.substr(at)};
  }
  return std::nullopt;
}

Event event_of(const LogLine& line, Symbols& symbols) {
  EdnParser parser(line.rest);
  Event event{parse_value(line.process, symbols), keyword_name(parser.parse())};
  if (line.process == ":nemesis") return event;
  event.f = keyword_name(parser.parse());
  event.value = edn_value(parser.parse(), symbols);
  event.has_error = !trim(line.rest.substr(parser.position())).empty();
  return event;
}

}  // namespace

void read_edn(Input& input, Assembler& assembler) {
  JepsenEvents events(assembler);
  const char opener = next_in_edn(input);
  const char closer = opener == '[' ? ']' : opener == '(' ? ')' : '\0';
  if (closer != '\0') input.skip(1);
  for (char next = 0; (next = next_in_edn(input)) != closer;) {
    if (next == '\0' && input.peek(1).empty())
      throw Error("the {} is not closed: the file is cut short", opener);
    EdnParser parser(input.peek(Input::kMaxRecord));
    events.add(event_of(parser.parse(), assembler), input.line());
    input.skip_text(parser.position());
  }
  if (closer != '\0') input.skip(1);
  if (next_in_edn(input) != '\0' || !input.peek(1).empty()) throw Error("there is more after the history");
  events.finish();
}

void read_jepsen_log(Input& input, Assembler& assembler) {
  JepsenEvents events(assembler);
  std::optional<bool> bare;
  while (const auto text = input.take_line()) {
    const std::string plain = without_colours(*text);
    const std::optional<LogLine> line = split_log_line(plain);
    // Knossos prints part of the history again after the run, with no logger's prefix.
    if (!line || (bare == false && line->prefix.empty())) continue;
    if (bare == true && !line->prefix.empty())
      throw Error("this line has a logger's prefix, but the operations before it have none");
    bare = line->prefix.empty();
    events.add(event_of(*line, assembler.symbols()), input.line());
  }
  events.finish();
}

}  // namespace bhat::formats
