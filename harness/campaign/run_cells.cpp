#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/internal/campaign/run_cells.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>
#include <xxhash.h>

#include <list>
#include <thread>
#include <utility>

#include "campaign/cell_process.hpp"
#include "machine/mapping.hpp"

namespace bhat::campaign {
namespace {

using std::chrono::steady_clock;

class CellRunner {
 public:
  CellRunner(const Plan& plan, Record& record, const Folder& folder, const RunCell& run_cell,
             const Observer& observer)
      : plan_(plan), record_(record), folder_(folder), run_cell_(run_cell), observer_(observer) {}

  void run() {
    record_.state = State::running;
    const std::vector<Wave> waves = plan_.waves(record_);
    for (std::size_t at = 0; at < waves.size() && go_on(waves[at]); ++at)
      run_wave(waves[at], allowance(std::span(waves).subspan(at),
                                    Seconds{record_.budget_seconds - record_.elapsed_seconds}));
    // Time that went into cells which were stopped is not spent: a resumed run has it again.
    record_.elapsed_seconds = saved_seconds_;
    const bool whole = std::ranges::count(record_.cells, Status::not_run, &Cell::status) == 0;
    record_.state = whole ? State::finished : State::interrupted;
    folder_.save(record_);
  }

 private:
  bool go_on(const Wave& wave) {
    // A long gap is a process that was stopped, and that does not spend the budget.
    constexpr Seconds kLongestGap{5};
    const auto now = steady_clock::now();
    record_.elapsed_seconds += std::min<Seconds>(now - std::exchange(last_look_, now), kLongestGap).count();
    if (!observer_.go_on(record_, wave)) stopping_ = true;
    return !stopping_;
  }

  void run_wave(const Wave& wave, Seconds time) {
    std::list<CellProcess> processes;
    for (const Assignment& assignment : wave.assignments) {
      const std::string& id = assignment.cell.id;
      const Job job{assignment, time, XXH3_64bits_withSeed(id.data(), id.size(), record_.seed) >> 11,
                    [this] { return !stopping_; }};
      processes.emplace_back(job, run_cell_, wave.assignments.size() > 1);
    }
    // Seldom, once the quick cells are over, since each look disturbs a pinned thread.
    for (Seconds nap{0.002}; !processes.empty(); nap = std::min({nap * 1.2, time / 100, Seconds{0.1}})) {
      std::this_thread::sleep_for(std::max(nap, Seconds{0.002}));
      processes.remove_if([&](CellProcess& process) {
        std::optional<CellOutput> output = process.poll();
        go_on(wave);
        if (output) take(std::move(*output));
        return output.has_value();
      });
    }
  }

  void take(CellOutput output) {
    name_host(output.results, record_.machine.host);
    const Cell cell = output.results.cells.at(0);
    if (cell.status == Status::not_run || (stopping_ && cell.kind.empty() && cell.status != Status::holds))
      return;
    const std::size_t known = record_.violations.size();
    add(record_, output.results);
    observer_.on_cell(record_, cell);  // First, so that a violation is told even if it cannot be saved.
    if (record_.violations.size() > known && !output.result.is_null()) keep_evidence(std::move(output));
    saved_seconds_ = record_.elapsed_seconds;
    folder_.save(record_);
  }

  // Before the record names them. If the run is killed in between, the cell is run again and replaces them.
  void keep_evidence(CellOutput output) {
    Finding& finding = record_.violations.back();
    const std::string stem =
        fmt::format("{}-{}-{}", slug(finding.subject), finding.kind, record_.violations.size());
    try {
      if (record_.history_bytes + output.history.size() > plan_.config().max_histories)
        throw Error("it would pass max_histories");
      if (!output.history.empty()) {
        write_file(folder_.path() / (stem + ".bhist"), output.history);
        output.result["failure"]["history"] = stem + ".bhist";
        record_.history_bytes += output.history.size();
      }
    } catch (const Error& error) {
      record_.notes.push_back(fmt::format("The history of {} ({}) was not kept: {}.", finding.subject,
                                          finding.kind, error.what()));
    }
    output.result["cell"] = output.results.cells[0].id;
    finding.result = stem + ".json";
    write_file(folder_.path() / finding.result, to_text(output.result));
  }

  const Plan& plan_;
  Record& record_;
  const Folder& folder_;
  const RunCell& run_cell_;
  const Observer& observer_;
  machine::Mapping shared_{sizeof(std::atomic<bool>)};
  std::atomic<bool>& stopping_ = *new (shared_.bytes().data()) std::atomic<bool>(false);
  steady_clock::time_point last_look_ = steady_clock::now();
  double saved_seconds_ = record_.elapsed_seconds;
};

}  // namespace

void run_cells(const Plan& plan, Record& record, const Folder& folder, const RunCell& run_cell,
               const Observer& observer) {
  CellRunner(plan, record, folder, run_cell, observer).run();
}

}  // namespace bhat::campaign
