#pragma once

#include <bhat/verdict_json.hpp>

#include "process/child.hpp"
#include "process/memory_file.hpp"

namespace bhat::exploration {

/// A forked process that runs the subject's code, and gives one answer.
class Worker {
 public:
  explicit Worker(const std::function<Json()>& task);

  [[nodiscard]] bool has_ended() { return child_.poll().has_value(); }
  /// Waits for it. Throws Error if the task threw, or the process died.
  Json answer();

 private:
  process::MemoryFile output_;
  process::Child child_;
};

/// The CPUs that this process may keep busy.
int allowed_cpus();

}  // namespace bhat::exploration
