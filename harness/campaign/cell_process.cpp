#include "campaign/cell_process.hpp"

#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/history_file.hpp>

#include <csignal>

namespace bhat::campaign {
namespace {

Results without_verdict(Cell cell, std::string why) {
  cell.status = Status::inconclusive;
  cell.note = std::move(why);
  return {{std::move(cell)}};
}

}  // namespace

CellProcess::CellProcess(const Job& job, const RunCell& run_cell, bool confine)
    : cell_(job.cell), child_([&] { return work(job, run_cell, confine); }) {}

int CellProcess::work(const Job& job, const RunCell& run_cell, bool confine) const {
  std::vector<int> cpus;
  for (const Placement& placement : job.placements)
    cpus.insert(cpus.end(), placement.cpus.begin(), placement.cpus.end());
  CellResult done;
  try {
    if (confine) Topology::discover().confine(cpus);
    done = run_cell(job);
    if (done.history) save_history(*done.history, history_.path(), Format::binary);
  } catch (const std::exception& error) {
    // A violation stands, even if its history could not be kept.
    if (done.results.cells.empty()) done.results = without_verdict(cell_, error.what());
    std::filesystem::resize_file(history_.path(), 0);
  }
  write_file(message_.path(), to_text({{"results", done.results}, {"result", done.result}}));
  return 0;
}

std::optional<CellOutput> CellProcess::poll() {
  const std::optional<int> status = child_.poll();
  if (!status) return std::nullopt;
  if (*status == 0) {
    const Json message = Json::parse(read_file(message_.path()));
    return CellOutput{message.at("results"), message.at("result"), read_file(history_.path())};
  }
  // Slurm and systemd signal every process of a job. The cell is then still to do.
  const Death death = process::death_of(*status);
  if (death.signal == SIGTERM || death.signal == SIGINT) return CellOutput{{{cell_}}};
  return CellOutput{without_verdict(cell_, "bhat's own process for it ended with " + describe(death))};
}

}  // namespace bhat::campaign
