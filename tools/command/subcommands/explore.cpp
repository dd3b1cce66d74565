#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

#include "command/reports/document.hpp"
#include "command/subcommands/commands.hpp"
#include "command/subcommands/console.hpp"
#include "command/subcommands/run_files.hpp"
#include "command/subcommands/subject_source.hpp"

namespace bhat::cli {

Outcome show_exploration(const Json& result, bool json) {
  const auto outcome = parse_name<Outcome>(result["verdict"].get<std::string>(), kOutcomeNames, "verdict");
  const std::string headline = outcome == Outcome::violated
                                   ? fmt::format("violated ({}) under {}", result["kind"].get<std::string>(),
                                                 result["failure"]["memory"].get<std::string>())
                                   : std::string(name(outcome));
  print(json
            ? to_text(result)
            : fmt::format("{}: {} after {}\n{}", printable(result["subject"]["name"].get<std::string>(), 256),
                          painted(outcome, headline), show_seconds(result["elapsed_seconds"]),
                          describe_exploration(result)));
  return outcome;
}

Json explore_and_save(const ExploreArguments& arguments) {
  ExploreOptions options = arguments.options;
  const SubjectSource source = explorable({arguments.subject, arguments.build});
  options.payloads = source.build.payloads;
  const std::filesystem::path library = library_of(source);
  make_folder(arguments.out);
  catch_interrupts();

  Json result;
  try {
    ProgressLine line;
    options.go_on = [&, start = std::chrono::steady_clock::now()] {
      if (line.due())
        line.show(
            fmt::format("exploring: {:.0f} s", Seconds(std::chrono::steady_clock::now() - start).count()));
      return !interrupted();
    };
    result = bhat::explore(library, options);
  } catch (const Error& error) {
    throw Error("{}: {}", arguments.subject, error.what());
  }
  const std::filesystem::path saved =
      RunFiles(arguments.out, result["subject"]["name"].get<std::string>() + "-explored").result();
  result["source"] = to_json(source);
  if (result.contains("failure")) result["failure"]["replay"] = reports::replay_command(saved);
  write_file(saved, to_text(result));
  return result;
}

int explore(const ExploreArguments& arguments) {
  ExploreArguments timed = arguments;
  ExploreOptions& options = timed.options;
  if (options.bounds != Bounds{} || options.weaken) options.limit = Seconds{600};
  if (options.bounds != Bounds{}) options.time = Seconds{0};
  if (arguments.time) options.limit = options.time = *arguments.time;
  const Json result = explore_and_save(timed);
  if (options.weaken && result.contains("failure"))
    log_note("no order was weakened, since --weaken needs a subject that holds");
  return exit_status(show_exploration(result, arguments.json));
}

}  // namespace bhat::cli
