#include "cli/run_files.hpp"

#include <bhat/files.hpp>
#include <bhat/history_file.hpp>

#include <fmt/chrono.h>

#include <algorithm>
#include <random>

namespace bhat::cli {
namespace {

// A subject's name may be any text.
std::string file_name_for(const std::string& subject) {
  std::string name = subject.substr(0, 64);
  std::ranges::replace_if(
      name, [](unsigned char c) { return std::isalnum(c) == 0 && c != '-'; }, '_');
  return name.empty() || name[0] == '-' ? "subject" + name : name;
}

}  // namespace

RunFiles::RunFiles(const std::filesystem::path& folder, const std::string& subject)
    : stem_(folder / fmt::format("{}-{:%Y%m%d-%H%M%S}-{:06x}", file_name_for(subject),
                                 fmt::gmtime(std::time(nullptr)), std::random_device()() & 0xFFFFFF)) {}

void RunFiles::keep(const History& history, std::uint64_t round) const {
  if (count_operations(history) == 0) return;
  make_folder(kept_folder());
  save_history(history, kept_folder() / fmt::format("round-{:06}.bhist", round), Format::binary);
}

}  // namespace bhat::cli
