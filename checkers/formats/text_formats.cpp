// Tells which format a text is in, and has it read.
#include <bhat/error.hpp>

#include "formats/encoding.hpp"
#include "formats/reading.hpp"
#include "formats/text_readers.hpp"

namespace bhat::formats {
namespace {

struct TextFormat {
  std::string_view name;
  void (*read)(Input&, Assembler&);
};

void refuse_archives(std::string_view start) {
  for (const auto& [mark, what] :
       {std::pair<std::string_view, const char*>{"\x1F\x8B",
                                                 "gzip data: unpack it first, or pipe it through zcat"},
        {"\x28\xB5\x2F\xFD", "zstd data: unpack it first"},
        {"PK\x03\x04", "a zip file or a workbook: unpack it, or save the sheet as CSV"}}) {
    if (start.starts_with(mark)) throw Error("it is {}", what);
  }
}

// After spaces and EDN's comments.
std::string_view significant(std::string_view text) {
  for (;;) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\r\n,")));
    if (!text.starts_with(';')) return text;
    text.remove_prefix(std::min(text.size(), text.find('\n')));
  }
}

TextFormat detect(std::string_view start) {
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
  if (has_csv_header(start)) return {"csv", read_csv};
  return {"log", read_jepsen_log};
}

}  // namespace

HistoryFile read_text_format(Input& raw, const ReadOptions& options) {
  refuse_archives(raw.peek(4));
  Input input(decode_text(raw));
  const bool blank = significant(input.peek(Input::kMaxRecord)).empty();
  const TextFormat format = detect(input.peek(Input::kMaxRecord));
  Assembler assembler(options, format.name == "log" ? Dialect::etcd : Dialect::knossos);
  try {
    format.read(input, assembler);
  } catch (const Error& error) {
    throw Error("line {}: {}", input.line(), error.what());
  }
  if (format.name == "log" && !assembler.is_jepsen() && !blank) {
    throw Error(
        "line 1: it is no history that bhat knows: not JSON or EDN records, no CSV header with thread, op, "
        "value, begin and end, "
        "and no line of a Jepsen log");
  }
  const std::string name =
      assembler.is_jepsen() ? fmt::format("jepsen-{}", format.name) : std::string(format.name);
  HistoryFile file{std::move(assembler).finish(), name};
  allow_for_skew(file.history, options.skew);
  return file;
}

}  // namespace bhat::formats
