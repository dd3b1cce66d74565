#include <bhat/files.hpp>
#include <bhat/result_text.hpp>

#include <fmt/format.h>

#include "command/subcommands/console.hpp"
#include "command/subcommands/run_subject.hpp"

namespace bhat::cli {
namespace {

std::string describe(const Run& run) {
  return fmt::format("{}: {} after {}{}\n{}", run.result.subject.name, painted(run.result.verdict),
                     time_taken(run.result), run.result.caveat.empty() ? "" : ", but was starved",
                     describe(run.result, run.saved));
}

Row summary_row(const RunResult& result) {
  return {result.subject.name, painted(result.verdict) + (result.caveat.empty() ? "" : ", but starved"),
          time_taken(result), show_count(operations(result.total)),
          show_count(overlaps(result.total.coverage))};
}

}  // namespace

int run(const RunArguments& arguments) {
  std::vector<LoadedSubject> subjects;
  for (const std::string& word : arguments.subjects) {
    subjects.push_back(load_to_run({word, arguments.build}, arguments.options));
    if (subjects.size() > 1)
      subjects.back().run = nullptr;  // Its process must not disturb the runs before it.
  }
  make_folder(arguments.out);
  catch_interrupts();

  std::uint64_t room = arguments.max_histories.value_or(campaign::kUsualHistoryCap);
  Outcome overall = Outcome::holds;
  bool passed = false;
  std::vector<Json> documents;
  std::vector<Row> table{{"subject", "verdict", "time", "operations", "overlapped"}};
  for (LoadedSubject& subject : subjects) {
    const Run run = run_subject(std::move(subject), arguments, room);
    overall = std::max(overall, run.result.verdict.outcome());
    documents.push_back(run.json);
    table.push_back(summary_row(run.result));
    if (!arguments.json) print(describe(run) + (subjects.size() > 1 ? "\n" : ""));
    if (run.result.verdict.outcome() == Outcome::holds) passed = true;
    if (run.result.interrupted) break;
  }
  if (arguments.json) print_json(documents, overall);
  if (!arguments.json && subjects.size() > 1) print(tabulate(table, "llrrr", ""));
  if (!arguments.json && passed)
    print(
        "\nA pass is for this CPU alone. Only `bhat explore` shows a missing fence that a weaker one, such "
        "as Arm, needs. Given the source, `bhat test` runs both.\n");
  return exit_status(overall);
}

}  // namespace bhat::cli
