#pragma once

#include <bhat/check.hpp>
#include <bhat/history_file.hpp>

namespace bhat {

struct FileReport : Report {
  std::string format;
  BuiltinModel model = BuiltinModel::plain_register;
  std::uint64_t operations = 0;
  std::uint64_t pending = 0;  ///< Those among them that never returned.
  bool cut_short = false;     ///< Only the part before the cut was checked.
  std::optional<QueueContract> contract = std::nullopt;
  std::uint64_t threads = 0;
  Reading
      reading{};  ///< Its notes also say what the verdict leaves out, and what may have caused a violation.
  std::optional<Outcome>
      in_other_dialect{};  ///< Where the history has a dialect, and the other would change it.
};

/// As `examine` of `read_history`. A binary history of one writer with
/// distinct values is streamed, in memory that does not grow with its length.
FileReport examine_file(const std::filesystem::path& path, ReadOptions reading, const CheckOptions& options);

/// As `examine` of `read_merged`.
FileReport examine_merged(std::span<const std::filesystem::path> paths, ReadOptions reading,
                          const CheckOptions& options);

}  // namespace bhat
