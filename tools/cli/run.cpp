#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/history_file.hpp>
#include <bhat/result_json.hpp>
#include <bhat/result_text.hpp>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "cli/builtins.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/run_files.hpp"
#include "cli/subject_source.hpp"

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

struct Subject {
  SubjectSource source;
  Loader loader;
};

// Everything that can be refused is refused here, before any time is spent.
Subject prepare(const std::string& word, const RunArguments& arguments) {
  Subject subject{{word, arguments.build}};
  subject.source.build.payloads = arguments.options.payloads;
  subject.loader = load_subject(subject.source);
  try {
    validate(inspect(subject.loader), arguments.options);
  } catch (const Error& error) {
    if (find_builtin(word) != nullptr) throw;
    throw Error("{}: {}", word, error.what());
  }
  return subject;
}

Run run_subject(const Subject& subject, const RunArguments& arguments) {
  std::optional<RunFiles> files;
  const auto name_files = [&](const RunResult& result) -> const RunFiles& {
    return files ? *files : files.emplace(arguments.out, result.subject.name);
  };
  ProgressLine line;
  Run run{torture(subject.loader, arguments.options, [&](const RunResult& so_far, const History& round) {
    if (arguments.keep_histories) name_files(so_far).keep(round, so_far.total.rounds);
    if (line.due()) {
      line.show(fmt::format("{}: {:.1f} of {:.1f} s, {}, {} overlapped", so_far.subject.name,
                            so_far.elapsed.count(), arguments.options.time.count(),
                            show_count(so_far.total.writes + so_far.total.reads, "operation"),
                            show_count(overlaps(so_far.total.coverage))));
    }
    return !interrupted();
  })};
  const RunResult& result = run.result;
  const RunFiles& named = name_files(result);
  run.json = to_json(result);
  run.json["source"] = to_json(subject.source);

  std::vector<Row> saved;
  if (result.failure && count_operations(result.failure->history) > 0) {
    save_history(result.failure->history, named.failing_history(), Format::binary);
    run.json["failure"]["history"] = named.failing_history().filename().string();
    saved.push_back({"history", named.failing_history()});
  }
  if (exists(named.kept_folder())) saved.push_back({"kept", named.kept_folder()});
  saved.push_back({"result", named.result()});
  if (result.failure) {
    const std::string command = "bhat replay " + shell_word(named.result().string());
    run.json["failure"]["replay"] = command;
    saved.back() = {"replay", command};
  }
  write_file(named.result(), to_text(run.json));
  run.text = fmt::format("{}: {} after {}\n{}", result.subject.name, painted(result.verdict),
                         time_taken(result), describe(result, saved));
  return run;
}

Row summary_row(const RunResult& result) {
  return {result.subject.name, painted(result.verdict), time_taken(result),
          show_count(result.total.writes + result.total.reads), show_count(overlaps(result.total.coverage))};
}

Row summary_heading() { return {"subject", "verdict", "time", "operations", "overlapped"}; }

}  // namespace

int run(const RunArguments& arguments) {
  std::vector<Subject> subjects;
  for (const std::string& word : arguments.subjects) subjects.push_back(prepare(word, arguments));
  make_folder(arguments.out);
  catch_interrupts();

  Outcome overall = Outcome::holds;
  std::vector<Json> documents;
  std::vector<Row> table{summary_heading()};
  for (const Subject& subject : subjects) {
    const Run run = run_subject(subject, arguments);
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

int selftest(const RunArguments& arguments) {
  make_folder(arguments.out);
  catch_interrupts();
  RunArguments each = arguments;
  Outcome overall = Outcome::holds;
  std::vector<Row> table{summary_heading()};
  table[0].emplace_back("expected");
  // A planted fault is found long before its share is spent, so the sound ones make up the time.
  each.options.time /=
      static_cast<double>(std::ranges::count_if(builtins(), [](const Builtin& b) { return !b.fault; }));
  for (const Builtin& builtin : builtins()) {
    const Run run = run_subject(prepare(std::string(builtin.name), each), each);
    const Outcome outcome = run.result.verdict.outcome();
    const bool expected = outcome == (builtin.fault ? Outcome::violated : Outcome::holds);
    if (!expected) {
      overall = std::max(overall, outcome == Outcome::inconclusive ? outcome : Outcome::violated);
      print(run.text + '\n');
    }
    table.push_back(summary_row(run.result));
    table.back().emplace_back(
        fmt::format("{}{}", expected ? "yes" : "NO", builtin.fault ? ": a planted fault" : ""));
    if (run.result.interrupted) break;
  }
  print(fmt::format("Results and witnesses are in {}.\n\n{}", arguments.out.string(),
                    tabulate(table, "llrrrl", "")));
  return exit_status(overall);
}

}  // namespace bhat::cli
