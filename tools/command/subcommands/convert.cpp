#include <bhat/error.hpp>
#include <bhat/history_file.hpp>

#include <map>

#include "command/subcommands/commands.hpp"
#include "command/subcommands/console.hpp"

namespace bhat::cli {
namespace {

Format format_for(const std::filesystem::path& file) {
  static const std::map<std::string, Format> formats{
      {".bhist", Format::binary},     {".bhat", Format::binary},       {".bin", Format::binary},
      {".jsonl", Format::json_lines}, {".ndjson", Format::json_lines}, {".json", Format::json},
      {".csv", Format::csv}};
  if (file == "-") return Format::json_lines;
  const auto found = formats.find(file.extension());
  if (found == formats.end())
    throw Error("{} does not end in .bhist, .jsonl, .json or .csv; say which format with --to",
                file.string());
  return found->second;
}

}  // namespace

void refuse_to_overwrite(const std::filesystem::path& input, const std::filesystem::path& output) {
  if (std::error_code ignored; equivalent(input, output, ignored))
    throw Error("{} is the input; write to another file", output.string());
}

int convert(const ConvertArguments& arguments) {
  const Format format = arguments.format ? *arguments.format : format_for(arguments.output);
  refuse_to_overwrite(arguments.input, arguments.output);
  ReadOptions reading = arguments.reading;
  reading.any_operation = true;
  reading.prefer_builtin = true;
  const HistoryFile file = read_history(arguments.input, reading);
  if (count_operations(file.history) == 0)
    throw Error("{}: there are no operations to convert", arguments.input.string());
  save_history(file.history, arguments.output, format);
  for (const std::string& note : notes_on(file.reading)) log_note(note);
  if (!file.cut_short) return 0;
  log_error(fmt::format("{} is cut short; {} has only what came before the cut", arguments.input.string(),
                        arguments.output.string()));
  return exit_status(Outcome::inconclusive);
}

}  // namespace bhat::cli
