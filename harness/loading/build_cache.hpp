#pragma once

#include <filesystem>
#include <optional>

#include "loading/command_words.hpp"

namespace bhat::loading {

/// Built libraries, in $BHAT_CACHE, or else the user's cache folder. Several processes may use it at once.
///
/// One recipe has a list of the files that its last build read. A library is named by the recipe and by those
/// files' content, so an edit is never missed, whatever it does to their times.
class BuildCache {
 public:
  /// `recipe` is all that decides a build, other than files. `searched` are the folders that the user added
  /// to the search paths, where a new file could take the place of one that was read.
  BuildCache(const Words& recipe, std::vector<std::filesystem::path> searched);
  BuildCache(const BuildCache&) = delete;
  BuildCache& operator=(const BuildCache&) = delete;
  ~BuildCache();

  [[nodiscard]] std::optional<std::filesystem::path> find() const;

  /// An empty folder to build in, which goes when this does. The build starts with this call.
  const std::filesystem::path& start_build();

  /// Takes in `library`, and returns its new place.
  [[nodiscard]] std::filesystem::path store(const std::filesystem::path& library, const Words& inputs) const;

  /// A lasting place for what a failed build printed.
  [[nodiscard]] std::filesystem::path log() const { return stem_ + ".log"; }

 private:
  [[nodiscard]] std::filesystem::path library_for(const Words& inputs) const;

  std::filesystem::path folder_;
  std::string stem_;
  std::vector<std::filesystem::path> searched_;
  std::filesystem::path scratch_;
  std::chrono::system_clock::time_point started_;
};

}  // namespace bhat::loading
