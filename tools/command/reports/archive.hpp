// Result files of every kind, gathered by CPU and by night.
#pragma once

#include <bhat/internal/campaign/record.hpp>

namespace bhat::reports {

/// One run of a campaign, with all its shards; or a lone run or benchmark, as a campaign with no name.
/// The `result` of each violation is a path.
struct Night : campaign::Record {
  std::string series;  ///< A later night of the same series takes this one's place.
  std::set<int> shards;
  std::chrono::system_clock::time_point ended;
};

struct CpuHistory {
  std::string id;             ///< Unique, and fit for a link.
  std::vector<Night> nights;  ///< Oldest first; never empty.
};

struct PassedOver {
  std::string file;
  std::string reason;
};

struct Archive {
  std::vector<CpuHistory> cpus;
  std::vector<PassedOver> passed_over;
};

/// Of a result file, or of all those in and below a folder. Throws Error if there is no such thing.
Archive read_archive(const std::filesystem::path& path);

/// CPUs are alike if these are equal: `AMD EPYC (AuthenticAMD-26-2-1)`.
std::string identity_of(const Machine& machine);

/// The latest night of each series, with those that other machines of this CPU ran beside it. Oldest first.
std::vector<const Night*> current_nights(const CpuHistory& cpu);
/// All of those as one.
campaign::Results standing_of(const CpuHistory& cpu);

/// Cells are alike if these are equal.
using CellKey = std::tuple<std::string, campaign::Engine, std::string>;
/// By subject, engine and placement.
std::map<CellKey, std::vector<campaign::Cell>> group_cells(const campaign::Results& results);

/// A sentence that names the shards which left no result; empty if all did.
std::string missing_shards(const Night& night);

/// What else is not the same: `kernel: Linux 6.1 → Linux 6.2`.
std::vector<std::string> differences(const Machine& before, const Machine& after);
std::vector<std::string> differences(const campaign::Results& before, const campaign::Results& after);

}  // namespace bhat::reports
