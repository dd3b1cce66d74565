// The commands that drive subjects.
#include <bhat/quantities.hpp>
#include <bhat/subject.hpp>

#include <fmt/ranges.h>

#include <random>

#include "command/arguments/options.hpp"
#include "command/subcommands/console.hpp"

namespace bhat::cli {
namespace {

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
  command
      .add_option("-p,--compile-commands", build.compile_commands,
                  "Take the compiler and flags from this compile_commands.json, or its folder")
      ->type_name("PATH")
      ->group("Building");
  command.add_option("--flags-of", build.flags_of, "Whose entry in it to use (default: the subject's own)")
      ->type_name("FILE")
      ->group("Building")
      ->needs("--compile-commands");
}

// What `run` and `bench` share.
void add_subject_options(CLI::App& command, RunArguments& run, const std::string& usual_readers,
                         const std::string& usual_payloads) {
  RunOptions& options = run.options;
  command
      .add_option("SUBJECT", run.subjects,
                  "A built-in's name, a .cpp or .c file, or a .so that was built ahead")
      ->type_name("");
  option(command, "--cpus", "LIST", "The writer's CPU, then the readers' (default: all, in turn)",
         [&](const auto& text) { options.cpus = parse_cpu_list(text); });
  list_option(command, "--readers", "N,...",
              fmt::format("Reader or consumer counts (default: {})", usual_readers), [&](const auto& text) {
                options.readers.push_back(static_cast<int>(parse_whole(text, 1, kMaxReaders)));
              });
  list_option(
      command, "--payload", "BYTES,...", fmt::format("Payload sizes (default: {})", usual_payloads),
      [&](const auto& text) {
        options.payloads.push_back(static_cast<std::uint32_t>(parse_whole(text, kMinPayload, kMaxPayload)));
      });
  option(command, "--hang-timeout", "TIME", "How long no progress makes a hang (default 2s)",
         [&](const auto& text) { options.hang_timeout = parse_duration(text); });
  command.add_option("--out", run.out, "Where results and histories go (default results/runs)")
      ->type_name("DIR");
  add_host_option(command);
  add_json_flag(command, run.json);
  add_build_options(command, run.build);
}

void add_memory_option(CLI::App& command, std::vector<Memory>& memories) {
  list_option(
      command, "--memory", "MODEL,...", "sc, tso (x86's), pso or c++ (default: all four)",
      [&](const auto& text) { memories.push_back(parse_name<Memory>(text, kMemoryNames, "memory model")); });
}

void add_races_option(CLI::App& command, Races& races) {
  option(command, "--races", "HOW", "report (default), or relaxed: take racing accesses as relaxed atomics",
         [&](const auto& text) { races = parse_name<Races>(text, kRacesNames, "treatment of races"); });
}

campaign::Shard parse_shard(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) throw Error("\"{}\" is not a shard such as 2/8", text);
  const std::uint64_t count = parse_whole(text.substr(slash + 1), 1, 20'000);
  return {static_cast<int>(parse_whole(text.substr(0, slash), 1, count)), static_cast<int>(count)};
}

void add_campaign_options(CLI::App& command, CampaignArguments& campaign) {
  CLI::Option* config = command.add_option("--config", campaign.config, "Run the campaign in this TOML file")
                            ->type_name("FILE")
                            ->group("Campaigns");
  // The config decides these.
  for (const char* other : {"SUBJECT", "--cpus", "--writers", "--readers", "--payload", "--stress",
                            "--hang-timeout", "--logical-clock", "--keep-histories", "--no-schedule"})
    config->excludes(other);
  for (CLI::Option* other : command.get_options([](CLI::Option* o) { return o->get_group() == "Building"; }))
    config->excludes(other);
  for (CLI::Option* own :
       {command.add_flag("--dry-run", campaign.dry_run, "Show the plan, and run nothing"),
        command.add_flag("--resume", campaign.resume, "Go on with the latest run of it in --out"),
        option(command, "--shard", "I/N", "Run only the Ith of N parts, from 1",
               [&](const auto& text) { campaign.shard = parse_shard(text); }),
        command.add_option("--batch", campaign.batch, "What the shards of one night have in common")
            ->type_name("NAME"),
        command.add_option("--junit", campaign.junit, "A further copy of junit.xml")->type_name("FILE"),
        command.add_option("--markdown", campaign.markdown, "A further copy of summary.md")
            ->type_name("FILE")}) {
    own->group("Campaigns")->needs(config);
  }
  command
      .add_option("--topology", campaign.topology,
                  "Plan for another machine: hwloc's XML, or its synthetic description")
      ->type_name("TOPOLOGY")
      ->group("Campaigns")
      ->needs("--dry-run")
      ->excludes("--resume");
}

int run_either(const CampaignArguments& arguments) {
  if (!arguments.config.empty()) return run_campaign(arguments);
  if (arguments.run.subjects.empty()) throw Error("name a SUBJECT, or a campaign with --config; see --help");
  return run(arguments.run);
}

void add_run(CLI::App& app, int& status) {
  CLI::App& command =
      subcommand(app, "run", "Torture subjects on pinned threads and check every round",
                 "bhat run my_buffer.cpp -I include --time 5s\n  bhat run --config configs/overnight.toml");
  CampaignArguments& campaign = arguments_of(command, status, run_either);
  RunArguments& run = campaign.run;
  RunOptions& options = run.options;
  options.seed = std::random_device()();
  options.jobs = kMostJobs;
  options.go_on = [] { return !interrupted(); };
  option(command, "--time", "TIME", "The budget for each subject (default 10s), or for a whole campaign",
         [&](const auto& text) { campaign.time = options.time = parse_duration(text); });
  add_subject_options(command, run, "up to the subject's max_readers", "ten from 8 to 4099, and 66001");
  list_option(command, "--writers", "N,...", "Writer or producer counts (default: up to the subject's limit)",
              [&](const auto& text) {
                options.writers.push_back(static_cast<int>(parse_whole(text, 1, abi::kMostOfARole)));
              });
  list_option(command, "--stress", "NAME,...",
              fmt::format("Stressors (default: all but none): {}", fmt::join(kStressNames, ", ")),
              [&](const auto& text) { options.stresses.push_back(parse_stress(text)); });
  option(command, "-j,--jobs", "N",
         "The most copies of a subject side by side (default: enough for every core)", [&](const auto& text) {
           campaign.jobs = options.jobs = static_cast<int>(parse_whole(text, 1, kMostJobs));
         });
  option(command, "--seed", "N", "Seeds the choice of settings",
         [&](const auto& text) { options.seed = parse_whole(text, 0, UINT64_MAX); });
  command.add_flag_callback(
      "--no-schedule", [&options] { options.schedule_time = {}; },
      "After a wrong value, look for no schedule that shows it");
  command.add_flag("--logical-clock", options.logical_clock,
                   "Stamp with a shared counter, not the CPUs' own");
  command.add_flag("--keep-histories", run.keep_histories, "Save the rounds that hold as well");
  option(command, "--max-histories", "SIZE",
         "The most disk for those, or for a campaign's histories (default 1G)",
         [&](const auto& text) { run.max_histories = parse_size(text); });
  add_campaign_options(command, campaign);
}

void add_test(CLI::App& app, int& status) {
  CLI::App& command =
      subcommand(app, "test", "Give one verdict by both engines: on this CPU, and under weaker memory",
                 "bhat test my_buffer.cpp -I include");
  TestArguments& test = arguments_of(command, status, cli::test);
  RunOptions& options = test.run.options;
  options.seed = std::random_device()();
  options.jobs = kMostJobs;
  options.go_on = [] { return !interrupted(); };
  option(command, "--time", "TIME", "The budget for each subject, without compiling (default 10s)",
         [&](const auto& text) { options.time = parse_duration(text); });
  command.add_flag("--require-both", test.require_both, "It is inconclusive if exploration cannot judge it");
  add_memory_option(command, test.memories);
  add_races_option(command, test.races);
  command.add_option("--junit", test.junit, "Write the verdicts as JUnit XML too")->type_name("FILE");
  add_subject_options(command, test.run, "up to the subject's max_readers",
                      "ten from 8 to 4099, and 66001, on this CPU; 16 and 9 when explored");
  command.get_option("SUBJECT")->required();
  for (const char* flag : {"--cpus", "--readers", "--hang-timeout"})
    command.get_option(flag)->group("On this CPU");
}

void add_new(CLI::App& app, int& status) {
  CLI::App& command =
      subcommand(app, "new", "Write a sound subject to start from", "bhat new acm my_buffer.cpp");
  NewArguments& fresh = arguments_of(command, status, write_new_subject);
  command.add_option("KIND", fresh.kind, "acm (a latest-value buffer), queue, or object (anything else)")
      ->required()
      ->type_name("");
  command.add_option("FILE", fresh.file, "A .cpp file that is not there yet")->required()->type_name("");
}

void add_bench(CLI::App& app, int& status) {
  CLI::App& command = subcommand(app, "bench", "Measure throughput, latency and the age of the data read",
                                 "bhat bench my_buffer.cpp triple-buffer --payload 64,1024");
  BenchArguments& bench = arguments_of(command, status, benchmark);
  bench.run.options.time = Seconds{5};
  option(command, "--time", "TIME", "The budget for each subject (default 5s)",
         [&](const auto& text) { bench.run.options.time = parse_duration(text); });
  add_subject_options(command, bench.run, "1", "those nearest 16, 128 and 1024");
  command.get_option("SUBJECT")->required();
  list_option(
      command, "--placement", "NAME,...", "Placements (default: each that has two CPUs)",
      [&](const auto& text) {
        bench.placements.emplace_back(kPlacementNames.at(index_of_name(text, kPlacementNames, "placement")));
      });
  option(command, "--repetitions", "N", "Of each benchmark, interleaved (default 20)",
         [&](const auto& text) { bench.repetitions = static_cast<int>(parse_whole(text, 1, 1000)); });
  command
      .add_option("--google-json", bench.google_json,
                  "Save Google Benchmark's own JSON too; - is standard output")
      ->type_name("FILE");
}

void add_explore(CLI::App& app, int& status) {
  CLI::App& command =
      subcommand(app, "explore", "Run a subject under every schedule, and under weaker memory",
                 "bhat explore my_buffer.cpp\n  bhat explore four-slot --weaken");
  ExploreArguments& explore = arguments_of(command, status, cli::explore);
  ExploreOptions& options = explore.options;
  command.add_option("SUBJECT", explore.subject, "A built-in's name, or a .cpp or .c file")
      ->required()
      ->type_name("");
  add_memory_option(command, options.memories);
  add_races_option(command, options.races);
  option(command, "--time", "TIME",
         "The budget (default: 3s, or up to 1m if a pass needs it; 10m with bounds or --weaken)",
         [&](const auto& text) { explore.time = parse_duration(text); });
  const auto bound = [&](const char* flag, const char* help, int most, int& target) {
    option(command, flag, "N", help, [most, &target](const auto& text) {
      target = static_cast<int>(parse_whole(text, 1, most));
    })->group("Bounds");
  };
  bound("--writes", "Writes or pushes, by each writer (3, if only another bound is given)", 1000,
        options.bounds.writes);
  bound("--reads", "Reads or pops, by each reader (likewise 3)", 1000, options.bounds.reads);
  bound("--writers", "Writers or producers, up to 3 (likewise 1)", 3, options.bounds.writers);
  bound("--readers", "Readers or consumers; up to 4 threads in all (likewise 1)", 3, options.bounds.readers);
  bound("--calls", "By each thread of a BHAT_OBJECT", 64, options.bounds.calls);
  list_option(command, "--payload", "BYTES,...", "Payload sizes (default 16,9)", [&](const auto& text) {
    explore.build.payloads.push_back(
        static_cast<std::uint32_t>(parse_whole(text, kMinPayload, kMostExploredPayload)));
  });
  command.add_flag("--weaken", options.weaken, "Find which memory orders and fences are needed");
  command.add_flag("--outcomes", options.outcomes, "List every distinct set of results");
  command.add_flag_callback(
      "--no-reduction", [&options] { options.reduce = false; },
      "Skip no schedule, and take every access as a step");
  option(command, "--seed", "N", "Seeds the random schedules (default 0)",
         [&](const auto& text) { options.seed = parse_whole(text, 0, UINT64_MAX); });
  command.add_option("--out", explore.out, "Where the result goes (default results/runs)")->type_name("DIR");
  add_host_option(command);
  add_json_flag(command, explore.json);
  add_build_options(command, explore.build);
}

void add_replay(CLI::App& app, int& status) {
  CLI::App& command =
      subcommand(app, "replay", "Run a violation again: an exploration's steps, or a run's setting",
                 "bhat replay results/runs/mine-20261220-180000-3fa2c1.json");
  ReplayArguments& replay = arguments_of(command, status, cli::replay);
  command.add_option("RESULT", replay.result, "The result file of a run or an exploration")
      ->required()
      ->type_name("");
  option(command, "--time", "TIME", "For how long (default 3s)",
         [&](const auto& text) { replay.time = parse_duration(text); });
  option(command, "--cpus", "LIST", "Other CPUs than the run's",
         [&](const auto& text) { replay.cpus = parse_cpu_list(text); });
  command.add_flag("--schedule", replay.only_schedule, "Take the steps of a run's schedule, once")
      ->excludes("--time", "--cpus");
  add_json_flag(command, replay.json);
}

}  // namespace

void add_subject_commands(CLI::App& app, int& status) {
  add_new(app, status);
  add_test(app, status);
  add_run(app, status);
  add_explore(app, status);
  add_replay(app, status);
  add_bench(app, status);
}

}  // namespace bhat::cli
