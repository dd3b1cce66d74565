#include <bhat/check_file.hpp>
#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/text.hpp>
#include <bhat/witness_html.hpp>
#include <bhat/witness_text.hpp>

#include <nlohmann/json.hpp>

#include "command/subcommands/commands.hpp"
#include "command/subcommands/console.hpp"
#include "command/subcommands/memory.hpp"

namespace bhat::cli {
namespace {

std::string how_checked(const FileReport& report, Spec spec) {
  if (!report.algorithm) return "";
  constexpr std::array kHow{"the linear b̂ sweep", "Gibbons and Korach's zones",
                            "the check for distinct values", "the general search", "its contract"};
  return fmt::format(
      "{}{} of a {}{}, by {}{}", show_count(report.operations, "operation"),
      report.pending > 0 ? fmt::format(" ({} never returned)", show_count(report.pending)) : "",
      spec == Spec::atomic ? "" : fmt::format("{} ", name(spec)), name(report.model),
      kHow.at(static_cast<std::size_t>(*report.algorithm)),
      report.cut_short ? "; the file is cut short after those" : "");
}

std::string remarks(const FileReport& report) {
  if (report.pending == report.operations && report.verdict.outcome() == Outcome::holds)
    return "  No operation in it is known to have taken effect, so there was nothing to check.\n";
  if (report.contract && report.verdict.outcome() == Outcome::holds)
    return fmt::format(
        "  The contract is {}. Each value, pair of values, and answer of full or empty was judged by "
        "itself.\n",
        to_text(*report.contract));
  if (!report.meets) return "";
  return report.meets == "none"
             ? "  It is not even a safe register.\n"
             : fmt::format("  The strongest of Lamport's registers that it meets is {}.\n", *report.meets);
}

Json to_json(const std::filesystem::path& file, const FileReport& report, Spec spec) {
  Json json{{"format", "bhat-check"}, {"version", 1}, {"file", file.string()}};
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
               {"cut_short", report.cut_short}});
  return json;
}

FileReport check_one(const std::filesystem::path& file, const CheckArguments& arguments) {
  CheckOptions options = arguments.options;
  if (arguments.timeout) options.deadline = Deadline(*arguments.timeout);
  const MemoryLimit limit(arguments.max_memory);
  return examine_file(file, arguments.reading, options);
}

}  // namespace

int check(const CheckArguments& arguments) {
  if (!arguments.html.empty() && arguments.files.size() > 1)
    throw Error("--html draws one history; give one file");
  refuse_to_overwrite(arguments.files[0], arguments.html);
  const Spec spec = arguments.options.spec;
  Outcome overall = Outcome::holds;
  bool refused = false;
  std::vector<Json> documents;
  for (const std::filesystem::path& file : arguments.files) {
    FileReport report;
    try {
      report = check_one(file, arguments);
    } catch (const Error& error) {
      // The other files still get their verdicts.
      if (arguments.files.size() == 1) throw;
      log_error(error.what());
      refused = true;
      report.verdict = Verdict::inconclusive(error.what());
    }
    overall = std::max(overall, report.verdict.outcome());
    documents.push_back(to_json(file, report, spec));
    const std::string how = how_checked(report, spec);
    if (!arguments.html.empty())
      write_file(arguments.html,
                 draw_page(report.verdict, file.filename().string(), how + '.' + remarks(report)));
    if (arguments.json) continue;
    print(fmt::format("{}: {}{}\n{}{}", file.string(), painted(report.verdict), how.empty() ? "" : "; " + how,
                      draw(report.verdict), remarks(report)));
  }
  if (arguments.json) print_json(documents, overall);
  return refused ? kBadUsage : exit_status(overall);
}

}  // namespace bhat::cli
