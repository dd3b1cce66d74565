// Running a campaign's waves, and saving what each cell found.
#pragma once

#include <bhat/internal/campaign/folder.hpp>
#include <bhat/internal/campaign/plan.hpp>

namespace bhat::campaign {

struct Job : Assignment {
  Seconds time{};
  std::uint64_t seed = 0;
  std::function<bool()> go_on;  ///< False once the campaign is to stop.
};

struct CellResult {
  /// With the job's cell, which stays `not_run` if it was stopped first.
  Results results;
  /// For a violation: what `bhat replay` takes, and the history if there is one.
  Json result;
  std::optional<History> history;
};

/// Called in a process of its own, on the job's CPUs.
using RunCell = std::function<CellResult(const Job& job)>;

struct Observer {
  /// Called several times a second. Returning false stops the campaign.
  std::function<bool(const Record& record, const Wave& wave)> go_on;
  std::function<void(const Record& record, const Cell& cell)> on_cell;
};

/// Runs the cells of `record` that have yet to run, and saves it after each. Throws Error if it cannot; what
/// was saved before is still whole then.
void run_cells(const Plan& plan, Record& record, const Folder& folder, const RunCell& run_cell,
               const Observer& observer);

}  // namespace bhat::campaign
