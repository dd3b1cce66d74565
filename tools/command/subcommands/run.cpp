#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/history_file.hpp>
#include <bhat/result_json.hpp>
#include <bhat/result_text.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "command/reports/document.hpp"
#include "command/subcommands/commands.hpp"
#include "command/subcommands/console.hpp"
#include "command/subcommands/explored_schedule.hpp"
#include "command/subcommands/run_files.hpp"
#include "command/subcommands/subject_source.hpp"

namespace bhat::cli {
namespace {

struct Run {
  RunResult result;
  Json json;
  std::string text;
};

// To the violation, if there was one.
std::string time_taken(const RunResult& result) {
  return show_seconds((result.failure ? result.failure->detected : result.elapsed).count());
}

Run run_subject(LoadedSubject loaded, const RunArguments& arguments, std::uint64_t& room) {
  const RunFiles named(arguments.out, loaded.subject.name);
  ProgressLine line;
  if (!loaded.run) loaded.run = prepare_torture(loaded.loader, arguments.options).run;
  Run run{loaded.run([&](const RunResult& so_far, const History& round) {
    if (arguments.keep_histories) named.keep(round, so_far.total.rounds, room);
    if (line.due()) {
      line.show(fmt::format("{}: {:.1f} of {:.1f} s, {}, {} overlapped", so_far.subject.name,
                            so_far.elapsed.count(), arguments.options.time.count(),
                            show_count(operations(so_far.total), "operation"),
                            show_count(overlaps(so_far.total.coverage))));
    }
    return !interrupted();
  })};
  const RunResult& result = run.result;
  line.wipe();
  run.json = with_schedule(run.result, loaded.source, arguments.options);

  std::vector<Row> saved;
  if (result.failure && count_operations(result.failure->history) > 0) {
    save_history(result.failure->history, named.failing_history(), Format::binary);
    run.json["failure"]["history"] = named.failing_history().filename().string();
    saved.push_back({"history", named.failing_history()});
  }
  if (exists(named.kept_folder())) saved.push_back({"kept", named.kept_folder()});
  saved.push_back({"result", named.result()});
  if (result.failure) {
    const std::string command = reports::replay_command(named.result());
    run.json["failure"]["replay"] = command;
    saved.back() = {"replay", command};
    if (!result.failure->trace.empty())
      saved.push_back({"", "with --schedule, it takes exactly the steps above"});
  }
  write_file(named.result(), to_text(run.json));
  run.text =
      fmt::format("{}: {} after {}{}\n{}", result.subject.name, painted(result.verdict), time_taken(result),
                  result.caveat.empty() ? "" : ", but was starved", describe(result, saved));
  return run;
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
  std::vector<Json> documents;
  std::vector<Row> table{{"subject", "verdict", "time", "operations", "overlapped"}};
  for (LoadedSubject& subject : subjects) {
    const Run run = run_subject(std::move(subject), arguments, room);
    overall = std::max(overall, run.result.verdict.outcome());
    documents.push_back(run.json);
    table.push_back(summary_row(run.result));
    if (!arguments.json) print(run.text + (subjects.size() > 1 ? "\n" : ""));
    if (run.result.interrupted) break;
  }
  if (arguments.json) print_json(documents, overall);
  if (!arguments.json && subjects.size() > 1) print(tabulate(table, "llrrr", ""));
  return exit_status(overall);
}

}  // namespace bhat::cli
