// Both engines on each subject, within one budget, for one verdict.
#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/witness_text.hpp>

#include <future>

#include "command/reports/junit.hpp"
#include "command/subcommands/console.hpp"
#include "command/subcommands/test_result.hpp"

namespace bhat::cli {
namespace {

// Returns why it cannot be explored, if it cannot. Each build takes seconds, so they go side by side.
std::string build_for_both(SubjectSource source, const RunOptions& options) {
  source = with_project_flags(std::move(source));
  std::future<std::string> for_exploration = std::async([source]() -> std::string {
    try {
      library_of(explorable(source));
      return "";
    } catch (const Error& error) {
      return error.what();
    }
  });
  source.build.payloads = options.payloads;
  library_of(source);
  return for_exploration.get();
}

// Exploration goes first, since it is the one that can finish early.
void explore_within(const std::string& subject, const TestArguments& arguments, TestResult& result) try {
  const Seconds budget = arguments.run.options.time;
  ExploreArguments explore{
      subject, arguments.run.build, {.limit = 0.5 * budget, .time = 0.3 * budget, .races = arguments.races}};
  explore.out = arguments.run.out;
  result.explored = explore_and_save(explore);
  result.why_not_explored = result.explored.value("reason", "");
} catch (const Error& error) {
  result.why_not_explored = error.what();
}

TestResult test_subject(const std::string& subject, std::string why_not_explorable,
                        const TestArguments& arguments) {
  const auto start = std::chrono::steady_clock::now();
  const auto elapsed = [&] { return Seconds(std::chrono::steady_clock::now() - start); };
  TestResult result{.why_not_explored = std::move(why_not_explorable),
                    .requires_both = arguments.require_both};
  if (result.why_not_explored.empty()) explore_within(subject, arguments, result);

  RunArguments on_hardware = arguments.run;
  const Seconds budget = arguments.run.options.time;
  // Once a fault is known, all that is left to learn is whether this CPU shows it readily.
  on_hardware.options.time =
      result.explored.contains("failure") ? 0.2 * budget : std::max(budget - elapsed(), 0.4 * budget);
  std::uint64_t no_room = 0;
  result.run =
      run_subject(load_to_run({subject, on_hardware.build}, on_hardware.options), on_hardware, no_room);
  result.elapsed = elapsed();
  return result;
}

reports::JunitCase junit_case(const std::string& subject, const TestResult& result) {
  const Json json = to_json(result);
  const std::string message =
      json.contains("witness") ? json["witness"]["sentence"].get<std::string>() : json.value("reason", "");
  return {subject,
          result.run.result.subject.name,
          result.elapsed.count(),
          outcome_of(result),
          json.value("kind", "inconclusive"),
          message,
          describe(result)};
}

}  // namespace

int test(const TestArguments& arguments) {
  const RunArguments& run = arguments.run;
  for (const std::string& subject : run.subjects) refuse_to_overwrite(subject, arguments.junit);
  std::optional<AtomicFile> junit;
  if (!arguments.junit.empty()) junit.emplace(arguments.junit);
  reports::JunitSuite suite{"bhat test", "", show_time(std::chrono::system_clock::now())};
  const auto save_junit = [&] {
    if (!junit) return;
    junit->write(as_junit(suite));
    junit->commit();
  };
  std::vector<std::string> why_not_explorable;
  for (const std::string& subject : run.subjects) {
    try {
      why_not_explorable.push_back(build_for_both({subject, run.build}, run.options));
      load_to_run({subject, run.build}, run.options);
    } catch (const Error& error) {
      // An earlier run's report must not be taken for this one's.
      suite.cases.push_back({subject, "builds and loads", 0, Outcome::inconclusive, "refused",
                             "no subject was tested", error.what()});
      save_junit();
      throw;
    }
  }
  make_folder(run.out);
  catch_interrupts();

  Outcome overall = Outcome::holds;
  std::vector<Json> documents;
  for (std::size_t i = 0; i < run.subjects.size(); ++i) {
    if (i > 0 && interrupted()) {
      overall = std::max(overall, Outcome::inconclusive);
      break;
    }
    const TestResult result = test_subject(run.subjects[i], why_not_explorable[i], arguments);
    overall = std::max(overall, outcome_of(result));
    documents.push_back(to_json(result));
    suite.host = result.run.result.machine.host;
    suite.seconds += suite.cases.emplace_back(junit_case(run.subjects[i], result)).seconds;
    if (run.json) continue;
    print(fmt::format("{}{}: {} after {}\n{}", i > 0 ? "\n" : "", result.run.result.subject.name,
                      painted(outcome_of(result), headline(result)), show_seconds(result.elapsed.count()),
                      describe(result)));
  }
  save_junit();
  if (run.json) print_json(documents, overall);
  return exit_status(overall);
}

}  // namespace bhat::cli
