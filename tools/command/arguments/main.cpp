#include <bhat/internal/standard_files.hpp>

#include <csignal>

#include "command/arguments/options.hpp"
#include "command/subcommands/console.hpp"
#include "command/subcommands/version.hpp"

namespace bhat::cli {
namespace {

void add_every_command(CLI::App& app, int& status) {
  add_subject_commands(app, status);
  add_file_commands(app, status);
  CLI::App& listing = subcommand(app, "list", "Name the built-in subjects", "bhat list");
  add_json_flag(listing, arguments_of(listing, status, list).json);
  CLI::App& probing = subcommand(app, "probe", "Show the topology, the clock and core-to-core latency",
                                 "taskset -c 0-3 bhat probe");
  ProbeArguments& probed = arguments_of(probing, status, probe);
  probing.add_flag("--map", probed.map, "Measure the latency between every two CPUs as well");
  add_host_option(probing);
  add_json_flag(probing, probed.json);
}

int dispatch(int argc, char** argv) {
  CLI::App app(
      "Finds bugs in concurrent buffers, queues and other objects, on this CPU and under weaker memory.",
      "bhat");
  app.set_version_flag("--version", std::string("bhat ") + version());
  app.add_flag_callback("-v,--verbose", log_verbosely, "Log each round");
  app.require_subcommand(0, 1);
  app.footer("Exit status: 0 holds, 1 violated, 2 bad usage or input, 3 inconclusive.");

  int status = kBadUsage;
  // To set up every command would take longer than to check a small file.
  argc > 1 && std::string_view(argv[1]) == "check" ? add_check(app, status) : add_every_command(app, status);

  // For the build, which installs what they print.
  const CLI::Option* manual = app.add_flag("--print-manual")->group("");
  const CLI::Option* completion = app.add_flag("--print-completion")->group("");

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    throw Error("{}; see --help", error.what());
  }
  if (*manual || *completion) {
    std::cout << (*manual ? man_page(app) : bash_completion(app));
    return EXIT_SUCCESS;
  }
  if (app.get_subcommands().empty()) std::cerr << app.help();
  return status;
}

}  // namespace
}  // namespace bhat::cli

int main(int argc, char** argv) try {
  std::signal(SIGXFSZ, SIG_IGN);  // A limit on file sizes is then an error, like a full disk.
  bhat::reserve_standard_files();
  bhat::cli::set_up_logging();
  return bhat::cli::dispatch(argc, argv);
} catch (const std::exception& error) {
  bhat::cli::log_error(error.what());
  return bhat::cli::kBadUsage;
}
