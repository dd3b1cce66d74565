// Both engines on each subject, within one budget, for one verdict.
#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/witness_text.hpp>

#include <spdlog/spdlog.h>

#include <future>

#include "command/reports/junit.hpp"
#include "command/subcommands/console.hpp"
#include "command/subcommands/test_result.hpp"

namespace bhat::cli {
namespace {

struct BuiltSubject {
  LoadedSubject loaded;
  SubjectSource to_explore;
  std::string why_not_explorable;
};

// Each build takes seconds, so they go side by side.
BuiltSubject build_for_both(const SubjectSource& given, const RunOptions& options) {
  const SubjectSource source = with_project_flags(given);
  SubjectSource to_explore = source;
  std::ranges::copy_if(options.payloads, std::back_inserter(to_explore.build.payloads),
                       [](std::uint32_t payload) { return payload <= kMostExploredPayload; });
  std::future<std::string> for_exploration = std::async([to_explore]() -> std::string {
    try {
      library_of(explorable(to_explore));
      return "";
    } catch (const Error& error) {
      return error.what();
    }
  });
  LoadedSubject loaded = load_to_run(source, options);
  loaded.run = nullptr;  // Its time is not known until exploration has had its share.
  return {std::move(loaded), to_explore, for_exploration.get()};
}

// Exploration goes first, since it is the one that can finish early.
void explore_within(const SubjectSource& source, const TestArguments& arguments, TestResult& result) try {
  const Seconds budget = arguments.run.options.time;
  ExploreArguments explore{source.subject,
                           source.build,
                           {.memories = arguments.memories,
                            .limit = 0.5 * budget,
                            .time = 0.3 * budget,
                            .races = arguments.races}};
  explore.out = arguments.run.out;
  result.explored = explore_and_save(explore);
  result.why_not_explored = result.explored.value("reason", "");
} catch (const Error& error) {
  result.why_not_explored = error.what();
}

TestResult test_subject(const BuiltSubject& built, const TestArguments& arguments) {
  const auto start = std::chrono::steady_clock::now();
  const auto elapsed = [&] { return Seconds(std::chrono::steady_clock::now() - start); };
  TestResult result{.why_not_explored = built.why_not_explorable,
                    .requires_both = arguments.require_both,
                    .flags_left_out = built.loaded.source.left_out};
  if (result.why_not_explored.empty()) explore_within(built.to_explore, arguments, result);

  RunArguments on_hardware = arguments.run;
  const Seconds budget = arguments.run.options.time;
  // Once a fault is known, all that is left to learn is whether this CPU shows it readily.
  on_hardware.options.time =
      result.explored.contains("failure") ? 0.2 * budget : std::max(budget - elapsed(), 0.4 * budget);
  std::uint64_t no_room = 0;
  result.run = run_subject(built.loaded, on_hardware, no_room);
  result.elapsed = elapsed();
  return result;
}

// With its file, if another has the same name.
std::string title_of(const BuiltSubject& one, std::span<const BuiltSubject> all) {
  const auto name_of = [](const BuiltSubject& built) { return built.loaded.subject.name; };
  if (std::ranges::count(all, name_of(one), name_of) == 1) return name_of(one);
  return fmt::format("{} ({})", name_of(one), printable(one.to_explore.subject, SIZE_MAX));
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
  std::vector<BuiltSubject> built;
  for (const std::string& subject : run.subjects) {
    try {
      built.push_back(build_for_both({subject, run.build}, run.options));
      make_folder(run.out);
    } catch (const Error& error) {
      // An earlier run's report must not be taken for this one's.
      suite.cases.push_back({subject, "builds and loads", 0, Outcome::inconclusive, "refused",
                             "no subject was tested", error.what()});
      save_junit();
      throw;
    }
  }
  catch_interrupts();

  Outcome overall = Outcome::holds;
  std::vector<Json> documents;
  for (std::size_t i = 0; i < run.subjects.size(); ++i) {
    if (i > 0 && interrupted()) {
      overall = std::max(overall, Outcome::inconclusive);
      const std::string why = "it was not tested, since bhat was interrupted";
      suite.cases.push_back({run.subjects[i], built[i].loaded.subject.name, 0, Outcome::inconclusive,
                             "inconclusive", why, why});
      spdlog::warn("{}: {}", run.subjects[i], why);
      continue;
    }
    const TestResult result = test_subject(built[i], arguments);
    overall = std::max(overall, outcome_of(result));
    documents.push_back(to_json(result));
    suite.host = result.run.result.machine.host;
    suite.seconds += suite.cases.emplace_back(junit_case(run.subjects[i], result)).seconds;
    if (run.json) continue;
    print(fmt::format("{}{}: {} after {}\n{}", i > 0 ? "\n" : "", title_of(built[i], built),
                      painted(outcome_of(result), headline(result)), show_seconds(result.elapsed.count()),
                      describe(result)));
  }
  save_junit();
  if (run.json) print_json(documents, overall);
  return exit_status(overall);
}

}  // namespace bhat::cli
