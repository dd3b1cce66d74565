// The command line's grammar. Only this file knows CLI11.
#include <bhat/error.hpp>
#include <bhat/subject.hpp>
#include <bhat/text.hpp>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include <random>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/quantities.hpp"

namespace bhat::cli {
namespace {

using Take = std::function<void(const std::string&)>;

/// An option whose values we parse ourselves, so that a refusal says what would have been right.
CLI::Option* option(CLI::App& command, const std::string& flag, const std::string& what,
                    const std::string& help, const Take& take) {
  const auto take_all = [=](const std::vector<std::string>& values) {
    try {
      std::ranges::for_each(values, take);
    } catch (const Error& error) {
      throw Error("{}: {}", flag, error.what());
    }
    return true;
  };
  return command.add_option(flag, take_all, help)->type_name(what);
}

CLI::Option* list_option(CLI::App& command, const std::string& flag, const std::string& what,
                         const std::string& help, const Take& take) {
  return option(command, flag, what, help, take)->delimiter(',')->take_all();
}

CLI::App& subcommand(CLI::App& app, const std::string& name, const std::string& help,
                     const std::string& example) {
  return *app.add_subcommand(name, help)->footer("Example:\n  " + example)->fallthrough();
}

void add_json_flag(CLI::App& command, bool& json) {
  command.add_flag("--json", json, "Print one JSON object");
}

void add_session_options(CLI::App& command, RunArguments& run, const std::string& time_help) {
  RunOptions& options = run.options;
  options.seed = std::random_device()();
  option(command, "--time", "TIME", time_help,
         [&](const auto& text) { options.time = parse_duration(text); });
  option(command, "--cpus", "LIST", "The writer's CPU, then the readers' (default: each placement in turn)",
         [&](const auto& text) { options.cpus = parse_cpu_list(text); });
  option(command, "--seed", "N", "Seeds the choice of settings",
         [&](const auto& text) { options.seed = parse_whole(text, 0, UINT64_MAX); });
  command.add_option("--out", run.out, "Where results and histories go (default results/runs)")
      ->type_name("DIR");
}

void add_build_options(CLI::App& command, BuildOptions& build) {
  command.add_option("--cxx", build.cxx, "The compiler (default $CXX, or c++)")
      ->type_name("PROGRAM")
      ->group("Building");
  const auto add = [&](const char* flag, const char* what, const char* help, const Take& take) {
    // As it is parsed, since the order of a compiler's flags matters.
    option(command, flag, what, help, take)->take_all()->trigger_on_parse()->group("Building");
  };
  const auto split_into = [](std::vector<std::string>& flags) {
    return [&flags](const std::string& text) {
      std::ranges::copy(split_words(text), std::back_inserter(flags));
    };
  };
  const auto pass_to = [](std::vector<std::string>& flags, const char* flag) {
    return [&flags, flag](const std::string& text) { flags.push_back(flag + text); };
  };
  add("--cxxflags", "FLAGS", "Compiler flags, after -std=gnu++20 -O2", split_into(build.cxxflags));
  add("-I", "DIR", "A folder of headers", pass_to(build.cxxflags, "-I"));
  add("-D", "NAME[=VALUE]", "A macro", pass_to(build.cxxflags, "-D"));
  add("--ldflags", "FLAGS", "Linker flags, libraries and further source files", split_into(build.ldflags));
  add("-L", "DIR", "A folder of libraries", pass_to(build.ldflags, "-L"));
  add("-l", "NAME", "A library", pass_to(build.ldflags, "-l"));
}

void add_run(CLI::App& app, RunArguments& run, int& status) {
  CLI::App& command = subcommand(app, "run", "Torture subjects on pinned threads and check every round",
                                 "bhat run my_buffer.cpp -I include --time 5s");
  RunOptions& options = run.options;
  command
      .add_option("SUBJECT", run.subjects,
                  "A built-in's name, a .cpp or .c file, or a .so that was built ahead")
      ->required()
      ->type_name("");
  add_session_options(command, run, "The budget for each subject (default 10s)");
  list_option(command, "--readers", "N,...", "Reader counts (default: up to the subject's max_readers)",
              [&](const auto& text) {
                options.readers.push_back(static_cast<int>(parse_whole(text, 1, kMaxReaders)));
              });
  list_option(
      command, "--payload", "BYTES,...", "Payload sizes (default: ten from 8 to 4099)",
      [&](const auto& text) {
        options.payloads.push_back(static_cast<std::uint32_t>(parse_whole(text, kMinPayload, kMaxPayload)));
      });
  list_option(command, "--stress", "NAME,...",
              fmt::format("Stressors (default: all but none): {}", fmt::join(kStressNames, ", ")),
              [&](const auto& text) { options.stresses.push_back(parse_stress(text)); });
  command.add_flag("--logical-clock", options.logical_clock,
                   "Stamp with a shared counter, not the CPUs' own");
  option(command, "--hang-timeout", "TIME", "How long no progress makes a hang (default 2s)",
         [&](const auto& text) { options.hang_timeout = parse_duration(text); });
  command.add_flag("--keep-histories", run.keep_histories, "Save the rounds that hold as well");
  add_json_flag(command, run.json);
  add_build_options(command, run.build);
  command.callback([&] { status = cli::run(run); });
}

void add_selftest(CLI::App& app, RunArguments& run, int& status) {
  CLI::App& command =
      subcommand(app, "selftest", "Run every built-in: the sound must hold, and the faulty be caught",
                 "bhat selftest --time 1m");
  run.options.time = Seconds{30};
  add_session_options(command, run, "The budget for them all (default 30s)");
  command.callback([&] { status = selftest(run); });
}

void add_replay(CLI::App& app, ReplayArguments& replay, int& status) {
  CLI::App& command =
      subcommand(app, "replay", "Run a violation's setting again, and count how often it recurs",
                 "bhat replay results/runs/mine-20261220-180000-3fa2c1.json");
  command.add_option("RESULT", replay.result, "The result file of a run")->required()->type_name("");
  option(command, "--time", "TIME", "For how long (default 3s)",
         [&](const auto& text) { replay.time = parse_duration(text); });
  option(command, "--cpus", "LIST", "Other CPUs than the run's",
         [&](const auto& text) { replay.cpus = parse_cpu_list(text); });
  add_json_flag(command, replay.json);
  command.callback([&] { status = cli::replay(replay); });
}

template <class Enum, class Target>
void choice(CLI::App& command, const std::string& flag, std::span<const std::string_view> names,
            const std::string& help, Target& target) {
  const std::string what = flag == "--to" ? "format" : flag.substr(2);
  option(command, flag, "NAME", fmt::format("{} ({})", fmt::join(names, ", "), help),
         [names, what, &target](const auto& text) { target = parse_name<Enum>(text, names, what); });
}

void add_read_options(CLI::App& command, ReadOptions& reading) {
  choice<BuiltinModel>(command, "--model", kModelNames, "default register; for Jepsen files cas-register",
                       reading.model);
  option(command, "--initial", "VALUE", "The value before the first write (default 0; for Jepsen files nil)",
         [&](const auto& text) { reading.initial = text; });
  choice<Dialect>(command, "--dialect", kDialectNames,
                  "what Jepsen's fail and nil mean; default etcd for text logs", reading.dialect);
}

void add_check(CLI::App& app, CheckArguments& check, int& status) {
  CLI::App& command = subcommand(app, "check", "Check recorded histories, bhat's or anyone's",
                                 "bhat check history.csv --spec regular --html witness.html");
  command
      .add_option("FILE", check.files,
                  "Binary, JSON Lines, JSON, CSV, or Jepsen's EDN, JSON or log; - is standard input")
      ->required()
      ->type_name("");
  add_read_options(command, check.reading);
  choice<Spec>(command, "--spec", kSpecNames, "default atomic; the others need one writer",
               check.options.spec);
  option(command, "--skew", "TICKS", "By how much the threads' clocks may differ", [&](const auto& text) {
    check.reading.skew = static_cast<Stamp>(parse_whole(text, 0, kNever - 1));
  });
  option(command, "--timeout", "TIME", "Give up on a file after this long",
         [&](const auto& text) { check.timeout = parse_duration(text); });
  option(command, "--max-memory", "SIZE", "Give up rather than use more (default 3/4 of the machine's)",
         [&](const auto& text) { check.max_memory = parse_size(text); });
  choice<Algorithm>(command, "--algorithm", kAlgorithmNames, "default: the quickest that fits",
                    check.options.algorithm);
  command.add_option("--html", check.html, "Draw the witness as a page")->type_name("FILE");
  add_json_flag(command, check.json);
  command.callback([&] { status = cli::check(check); });
}

void add_convert(CLI::App& app, ConvertArguments& convert, int& status) {
  CLI::App& command =
      subcommand(app, "convert", "Write a history in another format", "bhat convert round.bhist round.csv");
  command.add_option("INPUT", convert.input, "Any history that check reads")->required()->type_name("");
  command
      .add_option("OUTPUT,-o,--out", convert.output,
                  "Its ending gives the format (default: JSON Lines on standard output)")
      ->type_name("");
  choice<Format>(command, "--to", kFormatNames, "whatever the ending", convert.format);
  add_read_options(command, convert.reading);
  command.callback([&] { status = cli::convert(convert); });
}

int dispatch(int argc, char** argv) {
  CLI::App app("Tells whether a latest-value buffer is correct on this CPU, and shows the moment it was not.",
               "bhat");
  app.set_version_flag("--version", "bhat " BHAT_VERSION);
  app.add_flag_callback("-v,--verbose", log_verbosely, "Log each round");
  app.require_subcommand(0, 1);
  app.footer("Exit status: 0 holds, 1 violated, 2 bad usage or input, 3 inconclusive.");

  int status = kBadUsage;
  bool json = false;
  RunArguments run;
  RunArguments all;
  ReplayArguments replay;
  CheckArguments check;
  ConvertArguments convert;
  add_run(app, run, status);
  add_replay(app, replay, status);
  add_check(app, check, status);
  add_convert(app, convert, status);
  add_json_flag(*subcommand(app, "list", "Name the built-in subjects", "bhat list").callback([&] {
    status = list(json);
  }),
                json);
  add_json_flag(*subcommand(app, "probe", "Show the topology, the clock and core-to-core latency",
                            "taskset -c 0-3 bhat probe")
                     .callback([&] { status = probe(json); }),
                json);
  add_selftest(app, all, status);

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    throw Error("{}; see --help", error.what());
  }
  if (app.get_subcommands().empty()) std::cerr << app.help();
  return status;
}

}  // namespace
}  // namespace bhat::cli

int main(int argc, char** argv) try {
  bhat::cli::set_up_logging();
  return bhat::cli::dispatch(argc, argv);
} catch (const std::exception& error) {
  bhat::cli::log_error(error.what());
  return bhat::cli::kBadUsage;
}
