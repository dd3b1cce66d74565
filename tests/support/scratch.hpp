#pragma once

#include <bhat/error.hpp>

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace bhat::test {

namespace fs = std::filesystem;

/// A new folder that goes when this does. Its name has a space, as users' folders do.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] const fs::path& path() const { return path_; }
  fs::path operator/(const fs::path& name) const { return path_ / name; }
  fs::path write(const fs::path& name, std::string_view bytes);

 private:
  fs::path path_;
};

/// Every file below `folder` with that extension, in order.
std::vector<fs::path> files_in(const fs::path& folder, std::string_view extension);

inline fs::path source_dir() { return BHAT_SOURCE_DIR; }

/// Public test files, where they are laid beside the checkout.
inline fs::path shared_dir() { return source_dir().parent_path() / "shared"; }

/// The rows of a tab-separated file, less its heading.
std::vector<std::vector<std::string>> read_table(const fs::path& file);

/// The message of the Error that `action` throws.
template <class Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "(no error)";
}

}  // namespace bhat::test
