#include "command/subcommands/run_files.hpp"

#include <bhat/files.hpp>
#include <bhat/history_file.hpp>
#include <bhat/text.hpp>

#include <fmt/chrono.h>
#include <spdlog/spdlog.h>

#include <random>

namespace bhat::cli {

RunFiles::RunFiles(const std::filesystem::path& folder, const std::string& subject)
    : stem_(folder / fmt::format("{}-{:%Y%m%d-%H%M%S}-{:06x}", slug(subject), fmt::gmtime(std::time(nullptr)),
                                 std::random_device()() & 0xFFFFFF)) {}

void RunFiles::keep(const History& history, std::uint64_t round, std::uint64_t& room) const {
  if (count_operations(history) == 0 || room == 0) return;
  make_folder(kept_folder());
  const std::filesystem::path file = kept_folder() / fmt::format("round-{:06}.bhist", round);
  save_history(history, file, Format::binary);
  if (const std::uint64_t size = file_size(file); size < room) {
    room -= size;
    return;
  }
  remove(file);
  room = 0;
  spdlog::warn("no history is kept from round {} on: it would pass --max-histories", round);
}

}  // namespace bhat::cli
