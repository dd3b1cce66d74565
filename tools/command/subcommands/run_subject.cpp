#include "command/subcommands/run_subject.hpp"

#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/history_file.hpp>
#include <bhat/result_json.hpp>
#include <bhat/result_text.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "command/reports/document.hpp"
#include "command/subcommands/console.hpp"
#include "command/subcommands/explored_schedule.hpp"
#include "command/subcommands/run_files.hpp"

namespace bhat::cli {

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

  std::vector<Row>& saved = run.saved;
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
  return run;
}

}  // namespace bhat::cli
