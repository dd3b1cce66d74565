#pragma once

#include <bhat/internal/campaign/run_cells.hpp>

#include "process/child.hpp"
#include "process/memory_file.hpp"

namespace bhat::campaign {

/// A result as it crosses from one process to another.
struct CellOutput {
  Results results;
  Json result;
  std::string history;  ///< The bytes of a binary history file, or none.
};

/// One job in a process of its own. Nothing that it does can harm the campaign, or add to its memory.
class CellProcess {
 public:
  /// With `confine`, the process keeps to the job's CPUs even between rounds.
  CellProcess(const Job& job, const RunCell& run_cell, bool confine);

  /// Nothing while it is still at work.
  std::optional<CellOutput> poll();

 private:
  [[nodiscard]] int work(const Job& job, const RunCell& run_cell, bool confine) const;

  Cell cell_;
  process::MemoryFile message_;
  process::MemoryFile history_;
  process::Child child_;
};

}  // namespace bhat::campaign
