#pragma once

#include <bhat/history.hpp>

#include <filesystem>
#include <string>

namespace bhat::cli {

/// Names the files of one subject's run, so that no two runs' files collide in a shared folder.
class RunFiles {
 public:
  RunFiles(const std::filesystem::path& folder, const std::string& subject);

  [[nodiscard]] std::filesystem::path result() const { return stem_ + ".json"; }
  [[nodiscard]] std::filesystem::path failing_history() const { return stem_ + ".bhist"; }
  [[nodiscard]] std::filesystem::path kept_folder() const { return stem_ + ".histories"; }

  /// Saves the history of a round that held, and takes its size from `room`. Once one does not fit, none is.
  void keep(const History& history, std::uint64_t round, std::uint64_t& room) const;

 private:
  std::string stem_;
};

}  // namespace bhat::cli
