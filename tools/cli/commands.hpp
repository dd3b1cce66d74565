// The subcommands. Each returns the exit status, or throws Error.
#pragma once

#include <bhat/check.hpp>
#include <bhat/compile.hpp>
#include <bhat/history_file.hpp>
#include <bhat/torture.hpp>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace bhat::cli {

inline constexpr int kBadUsage = 2;

constexpr int exit_status(Outcome outcome) {
  return outcome == Outcome::holds ? 0 : outcome == Outcome::violated ? 1 : 3;
}

struct RunArguments {
  std::vector<std::string> subjects;
  BuildOptions build;
  RunOptions options;
  std::filesystem::path out = "results/runs";
  bool keep_histories = false;
  bool json = false;
};

struct ReplayArguments {
  std::filesystem::path result;
  Seconds time{3};
  std::vector<int> cpus;
  bool json = false;
};

struct CheckArguments {
  std::vector<std::filesystem::path> files;
  ReadOptions reading;
  CheckOptions options;
  std::optional<Seconds> timeout;  ///< For each file.
  std::optional<std::uint64_t> max_memory;
  std::filesystem::path html;
  bool json = false;
};

struct ConvertArguments {
  std::filesystem::path input;
  std::filesystem::path output = "-";
  ReadOptions reading;
  std::optional<Format> format;
};

/// Throws Error if the two are one file.
void refuse_to_overwrite(const std::filesystem::path& input, const std::filesystem::path& output);

int run(const RunArguments& arguments);
/// Runs every built-in. `options.time` is for them all, and 0 means that each did what is expected of it.
int selftest(const RunArguments& arguments);
int replay(const ReplayArguments& arguments);
int check(const CheckArguments& arguments);
int convert(const ConvertArguments& arguments);
int list(bool json);
int probe(bool json);

}  // namespace bhat::cli
