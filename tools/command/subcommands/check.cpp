#include <bhat/check_file.hpp>
#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/text.hpp>
#include <bhat/witness_html.hpp>
#include <bhat/witness_text.hpp>

#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "command/subcommands/commands.hpp"
#include "command/subcommands/console.hpp"
#include "command/subcommands/memory.hpp"

namespace bhat::cli {
namespace {

std::string how_checked(const FileReport& report, Spec spec) {
  if (!report.algorithm) return "";
  constexpr std::array<std::string_view, kAlgorithmNames.size()> kHow{"the linear b̂ sweep",
                                                                      "Gibbons and Korach's zones",
                                                                      "the check for distinct values",
                                                                      "the general search",
                                                                      "its contract",
                                                                      "the check for distinct values",
                                                                      "the search for sets",
                                                                      "pairing its values",
                                                                      "following all stacks"};
  const std::string model = fmt::format("{}{}", spec == Spec::atomic ? "" : fmt::format("{} ", name(spec)),
                                        report.model == BuiltinModel::kv ? "kv store" : name(report.model));
  return fmt::format(
      "{}{} {}, {}by {}{}", show_count(report.operations, "operation"),
      report.pending > 0 ? fmt::format(" ({} never returned)", show_count(report.pending)) : "",
      report.keys > 0 ? fmt::format("on {} of a {}", show_count(report.keys, "key"), model) : "of a " + model,
      report.reading.dialect ? fmt::format("in the {} dialect, ", name(*report.reading.dialect)) : "",
      kHow.at(static_cast<std::size_t>(*report.algorithm)),
      report.cut_short ? "; the file is cut short after those" : "");
}

std::string about_the_other_dialect(const FileReport& report) {
  const std::string_view verdict = report.in_other_dialect == Outcome::inconclusive
                                       ? "bhat found no verdict in time"
                                   : report.in_other_dialect == Outcome::holds ? "it holds"
                                                                               : "it is violated";
  return report.reading.dialect == Dialect::etcd
             ? fmt::format("With --dialect knossos, where a failed cas and a read of nil say nothing, {}.",
                           verdict)
             : fmt::format(
                   "With --dialect etcd, where a failed cas saw another value and a read of nil saw none, "
                   "{}.",
                   verdict);
}

std::vector<std::string> remarks(const FileReport& report) {
  std::vector<std::string> all;
  if (report.meets) {
    all.push_back(
        report.meets == "none"
            ? "It is not even a safe register."
            : fmt::format("The strongest of Lamport's registers that it meets is {}.", *report.meets));
  }
  if (report.verdict.outcome() == Outcome::holds) {
    if (report.pending == report.operations) {
      all.emplace_back("No operation in it is known to have taken effect, so there was nothing to check.");
    } else if (report.threads == 1) {
      all.emplace_back("It has only one thread, so nothing concurrent was checked.");
    }
    if (report.contract) {
      all.push_back(fmt::format(
          "The contract is {}. Each value, pair of values, and answer of full or empty was judged by itself.",
          to_text(*report.contract)));
    }
  }
  if (report.in_other_dialect) all.push_back(about_the_other_dialect(report));
  std::ranges::copy(notes_on(report.reading), std::back_inserter(all));
  return all;
}

Json to_json(const std::string& file, const FileReport& report, Spec spec) {
  Json json{{"format", "bhat-check"}, {"version", 1}, {"file", file}};
  json.update(to_json(report.verdict));
  if (report.contract) json["contract"] = to_text(*report.contract);
  if (report.meets) json["meets"] = *report.meets;
  if (report.algorithm)
    json.update({{"algorithm", name(*report.algorithm)},
                 {"file_format", report.format},
                 {"model", name(report.model)}});
  json.update({{"spec", name(spec)},
               {"operations", report.operations},
               {"pending", report.pending},
               {"threads", report.threads},
               {"cut_short", report.cut_short},
               {"ignored_fields", report.reading.ignored_fields},
               {"notes", remarks(report)}});
  if (report.keys > 0) json["keys"] = report.keys;
  if (report.reading.dialect) json["dialect"] = name(*report.reading.dialect);
  if (report.in_other_dialect) json["in_other_dialect"] = name(*report.in_other_dialect);
  return json;
}

FileReport check_one(std::span<const std::filesystem::path> files, const CheckArguments& arguments) {
  CheckOptions options = arguments.options;
  if (arguments.timeout) options.deadline = Deadline(*arguments.timeout);
  return arguments.merge ? examine_merged(files, arguments.reading, options)
                         : examine_file(files[0], arguments.reading, options);
}

void show(const std::string& name, const FileReport& report, const CheckArguments& arguments) {
  const std::string how = how_checked(report, arguments.options.spec);
  const std::vector<std::string> more = remarks(report);
  if (!arguments.html.empty()) {
    write_file(arguments.html,
               draw_page(report.verdict, printable(std::filesystem::path(name).filename().string(), 200),
                         fmt::format("{}. {}", how, fmt::join(more, " "))));
  }
  if (arguments.json) return;
  std::string text = fmt::format("{}: {}{}\n{}", printable(name, SIZE_MAX), painted(report.verdict),
                                 how.empty() ? "" : "; " + how, draw(report.verdict));
  for (const std::string& remark : more) text += fmt::format("  {}\n", remark);
  print(text);
}

}  // namespace

std::vector<std::string> notes_on(const Reading& reading) {
  std::vector<std::string> notes = reading.notes;
  if (!reading.ignored_fields.empty())
    notes.push_back(fmt::format("Ignored fields: {}.",
                                printable(fmt::to_string(fmt::join(reading.ignored_fields, ", ")), 400)));
  return notes;
}

int check(const CheckArguments& arguments) {
  const std::span files = arguments.files;
  const std::size_t at_once = arguments.merge ? files.size() : 1;
  if (!arguments.html.empty() && files.size() > at_once)
    throw Error("--html draws one history; give one file");
  for (const std::filesystem::path& file : files) refuse_to_overwrite(file, arguments.html);
  const std::uint64_t memory = memory_allowed(arguments.max_memory);
  allocate_for_long_vectors();
  Outcome overall = Outcome::holds;
  bool refused = false;
  std::size_t of_one_thread = 0;
  std::vector<Json> documents;
  for (std::size_t at = 0; at < files.size(); at += at_once) {
    FileReport report;
    try {
      const MemoryLimit limit(memory);
      report = check_one(files.subspan(at, at_once), arguments);
    } catch (const Error& error) {
      // The other files still get their verdicts.
      if (files.size() == at_once) throw;
      log_error(error.what());
      refused = true;
      report.verdict = Verdict::inconclusive(printable(error.what(), SIZE_MAX));
    }
    overall = std::max(overall, report.verdict.outcome());
    of_one_thread += report.threads == 1 && !report.reading.dialect ? 1 : 0;
    if (at + 1 == files.size() && of_one_thread > 1) {
      report.reading.notes.push_back(
          fmt::format("{} of these files have one thread each, and were checked apart. If they are of one "
                      "run, give --merge.",
                      of_one_thread));
    }
    const std::string name =
        files[at].string() + (at_once > 1 ? fmt::format(" and {} more", at_once - 1) : "");
    if (arguments.json) documents.push_back(to_json(name, report, arguments.options.spec));
    show(name, report, arguments);
  }
  if (arguments.json) print_json(documents, overall);
  return refused ? kBadUsage : exit_status(overall);
}

}  // namespace bhat::cli
