// The commands that read histories and results.
#include <bhat/quantities.hpp>

#include <fmt/ranges.h>

#include "command/arguments/options.hpp"

namespace bhat::cli {
namespace {

template <class Enum, class Target>
void choice(CLI::App& command, const std::string& flag, std::span<const std::string_view> names,
            const std::string& help, Target& target) {
  const std::string what = flag == "--to" ? "format" : flag.substr(2);
  option(command, flag, "NAME", fmt::format("{} ({})", fmt::join(names, ", "), help),
         [names, what, &target](const auto& text) { target = parse_name<Enum>(text, names, what); });
}

std::pair<std::string, std::string> two_names(const std::string& text) {
  const std::size_t mark = text.find('=');
  if (mark == 0 || mark == std::string::npos || mark + 1 == text.size())
    throw Error("\"{}\" is not bhat's name, an equals sign and the file's", printable(text));
  return {text.substr(0, mark), text.substr(mark + 1)};
}

void add_read_options(CLI::App& command, ReadOptions& reading) {
  choice<BuiltinModel>(command, "--model", kModelNames, "default: by the file's operations", reading.model);
  option(command, "--initial", "VALUE", "The value before the first write (default 0; for Jepsen files nil)",
         [&](const auto& text) { reading.initial = text; });
  option(command, "--contract", "WORDS",
         "What a queue promises, as in \"per_producer capacity=8 may_fail_spuriously\"",
         [&](const auto& text) { reading.contract = parse_contract(text); });
  choice<Dialect>(command, "--dialect", kDialectNames,
                  "what Jepsen's fail and nil mean; default knossos, but for old logs", reading.dialect);
  list_option(command, "--field", "FIELD=NAME", "What the file calls a field, as in begin=t_in,ok=rc",
              [&](const auto& text) { reading.fields.push_back(two_names(text)); });
  list_option(command, "--op", "OP=NAME", "What the file calls an operation, as in write=commit",
              [&](const auto& text) { reading.operations.push_back(two_names(text)); });
  list_option(command, "--ignore", "NAME", "Do not use that field, whatever its name suggests",
              [&](const auto& text) { reading.ignore.push_back(text); });
  option(command, "--empty", "VALUE", "What a dequeue or a pop gives when it finds nothing (default null)",
         [&](const auto& text) { reading.empty = text; });
  command.add_flag("--no-wrap", reading.no_wrap, "The stamps' counter has not wrapped, though it looks so");
}

void add_convert(CLI::App& app, int& status) {
  CLI::App& command =
      subcommand(app, "convert", "Write a history in another format", "bhat convert round.bhist round.csv");
  ConvertArguments& convert = arguments_of(command, status, cli::convert);
  command.add_option("INPUT", convert.input, "Any history that check reads")->required()->type_name("");
  command
      .add_option("OUTPUT,-o,--out", convert.output,
                  "Its ending gives the format (default: JSON Lines on standard output)")
      ->type_name("");
  choice<Format>(command, "--to", kFormatNames, "whatever the ending", convert.format);
  add_read_options(command, convert.reading);
}

void add_compare(CLI::App& app, int& status) {
  CLI::App& command =
      subcommand(app, "compare", "Tell what broke or slowed between two sets of results, CPU by CPU",
                 "bhat compare results/baselines results/runs --markdown");
  CompareArguments& compare = arguments_of(command, status, cli::compare);
  command.add_option("BASE", compare.base, "A result file, or a folder of them")->required()->type_name("");
  command.add_option("NEW", compare.fresh, "Likewise")->required()->type_name("");
  option(command, "--threshold", "PERCENT", "The least slowdown that counts (default 15)",
         [&](std::string_view text) {
           compare.threshold = static_cast<double>(parse_whole(
                                   text.substr(0, text.size() - (text.ends_with('%') ? 1 : 0)), 1, 1000)) /
                               100;
         });
  add_json_flag(command, compare.json);
  command.add_flag("--markdown", compare.markdown, "Print Markdown")->excludes("--json");
}

void add_report(CLI::App& app, int& status) {
  CLI::App& command =
      subcommand(app, "report", "Write the dashboard of a folder of results: index.html and index.json",
                 "bhat report results/runs");
  ReportArguments& report = arguments_of(command, status, cli::report);
  command.add_option("DIR", report.folder, "Results in and below it are read (default results/runs)")
      ->type_name("");
  add_json_flag(command, report.json);
}

}  // namespace

void add_check(CLI::App& app, int& status) {
  CLI::App& command = subcommand(app, "check", "Check recorded histories, bhat's or anyone's",
                                 "bhat check history.csv --spec regular --html witness.html");
  CheckArguments& check = arguments_of(command, status, cli::check);
  command
      .add_option("FILE", check.files,
                  "Binary, JSON Lines, JSON, CSV, or Jepsen's EDN, JSON or text; plain, gzip or zstd. - is "
                  "standard input")
      ->required()
      ->type_name("");
  add_read_options(command, check.reading);
  choice<Spec>(command, "--spec", kSpecNames, "default atomic; the others need one writer",
               check.options.spec);
  option(command, "--skew", "TICKS",
         "By how much the threads' clocks may differ, in the stamps' unit or seconds", [&](std::string text) {
           if (const std::size_t point = text.find('.');
               point != std::string::npos && text.size() - point <= 19)
             check.reading.skew_decimals = static_cast<int>(text.erase(point, 1).size() - point);
           check.reading.skew = static_cast<Stamp>(parse_whole(text, 0, kNever - 1));
         });
  option(command, "--timeout", "TIME", "Give up on a file after this long",
         [&](const auto& text) { check.timeout = parse_duration(text); });
  option(command, "--max-memory", "SIZE",
         "Give up rather than use more (default 3/4 of the machine's or the cgroup's)",
         [&](const auto& text) { check.max_memory = parse_size(text); });
  choice<Algorithm>(command, "--algorithm", kAlgorithmNames, "default: the quickest that fits",
                    check.options.algorithm);
  command.add_flag("--merge", check.merge, "The files are one history, such as a log from each thread");
  command.add_option("--html", check.html, "Draw the witness as a page")->type_name("FILE");
  add_json_flag(command, check.json);
}

void add_file_commands(CLI::App& app, int& status) {
  add_compare(app, status);
  add_report(app, status);
  add_check(app, status);
  add_convert(app, status);
}

}  // namespace bhat::cli
