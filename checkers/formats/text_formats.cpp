// Tells which format a text is in, and has it read.
#include <bhat/error.hpp>

#include "formats/encoding.hpp"
#include "formats/reading.hpp"
#include "formats/text_readers.hpp"

namespace bhat::formats {
namespace {

struct TextFormat {
  std::string_view name;
  void (*read)(Input&, Intake&);
};

// After spaces, lines of comment, and the fence of a block that was copied from Markdown.
std::string_view significant(std::string_view text) {
  for (;;) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\r\n,")));
    if (!text.starts_with(';') && !text.starts_with("//") && !text.starts_with("# ") &&
        !text.starts_with("```"))
      return text;
    text.remove_prefix(std::min(text.size(), text.find('\n')));
  }
}

TextFormat detect(std::string_view start, const ReadOptions& options) {
  const std::string_view first = significant(start);
  const bool enclosed = first.starts_with('[') || first.starts_with('(');
  const std::string_view record = enclosed ? significant(first.substr(1)) : first;
  const std::string_view after_tag =
      significant(record.substr(std::min(record.size(), record.find_first_of("{ \t\r\n"))));
  if (record.starts_with("#_") || (record.starts_with('#') && after_tag.starts_with('{')))
    return {"edn", read_edn};
  if (record.starts_with('{') && significant(record.substr(1)).starts_with(':')) return {"edn", read_edn};
  if (first.starts_with('(') && (record.empty() || record.starts_with(')'))) return {"edn", read_edn};
  if (record.starts_with('{') || (enclosed && (record.empty() || record.starts_with(']'))))
    return {enclosed ? "json" : "jsonl", read_json};
  const std::string_view early = start.substr(0, 4096);
  const bool has_events = early.find("\t:invoke\t") != std::string_view::npos ||
                          early.find(" :invoke ") != std::string_view::npos;
  if (has_events ? has_csv_header(start, 1, 4, options) : has_csv_header(start, 100, 2, options))
    return {"csv", read_csv};
  return {"log", read_jepsen_log};
}

}  // namespace

std::string read_text_format(Input& raw, Intake& intake) {
  Input input(decode_text(raw));
  const bool blank = significant(input.peek(Input::kMaxRecord)).empty();
  const TextFormat format = detect(input.peek(Input::kMaxRecord), intake.options());
  try {
    format.read(input, intake);
  } catch (const RecordError&) {
    throw;
  } catch (const Error& error) {
    throw Error("line {}: {}", input.line(), error.what());
  }
  if (format.name == "log" && !intake.is_jepsen() && !blank) {
    throw Error(
        "line 1: it is no history that bhat knows: not JSON or EDN records, no CSV header with thread, op, "
        "value, begin and end, and no line of a Jepsen log");
  }
  return fmt::format("{}{}", intake.is_jepsen() ? "jepsen-" : "", format.name);
}

}  // namespace bhat::formats
