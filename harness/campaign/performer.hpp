#pragma once

#include <bhat/campaign/conduct.hpp>

#include "process/child.hpp"
#include "process/memory_file.hpp"

namespace bhat::campaign {

/// A delivery as it crosses from one process to another.
struct Parcel {
  Harvest harvest;
  Json result;
  std::string history;  ///< The bytes of a binary history file, or none.
};

/// One job in a process of its own. Nothing that it does can harm the campaign, or add to its memory.
class Performer {
 public:
  /// With `confine`, the process keeps to the job's CPUs even between rounds.
  Performer(const Job& job, const Perform& perform, bool confine);

  /// Nothing while it is still at work.
  std::optional<Parcel> poll();

 private:
  [[nodiscard]] int work(const Job& job, const Perform& perform, bool confine) const;

  Cell cell_;
  process::MemoryFile message_;
  process::MemoryFile history_;
  process::Child child_;
};

}  // namespace bhat::campaign
