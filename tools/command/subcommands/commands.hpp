// The subcommands. Each returns the exit status, or throws Error.
#pragma once

#include <bhat/check.hpp>
#include <bhat/compile.hpp>
#include <bhat/explore.hpp>
#include <bhat/history_file.hpp>
#include <bhat/internal/campaign/config.hpp>
#include <bhat/internal/campaign/record.hpp>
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
  std::optional<std::uint64_t> max_histories;
  bool json = false;
};

struct CampaignArguments {
  RunArguments run;  ///< For the folder, the seed and the cap.
  std::filesystem::path config;
  std::optional<Seconds> time;
  campaign::Shard shard;
  std::string batch;
  bool resume = false;
  bool dry_run = false;
  std::filesystem::path junit;
  std::filesystem::path markdown;
  std::optional<int> jobs;
  std::string topology;
};

struct BenchArguments {
  RunArguments run;
  std::vector<std::string> placements;
  int repetitions = 20;
  std::filesystem::path google_json;
};

struct ExploreArguments {
  std::string subject;
  BuildOptions build;
  ExploreOptions options;
  std::optional<Seconds> time;
  std::filesystem::path out = "results/runs";
  bool json = false;
};

struct TestArguments {
  RunArguments run;              ///< Its time is for both engines.
  std::vector<Memory> memories;  ///< Empty for all.
  Races races = Races::report;
  bool require_both = false;
  std::filesystem::path junit;
};

struct NewArguments {
  std::string kind;
  std::filesystem::path file;
};

struct CompareArguments {
  std::filesystem::path base;
  std::filesystem::path fresh;
  std::optional<double> threshold;
  bool markdown = false;
  bool json = false;
};

struct ReportArguments {
  std::filesystem::path folder = "results/runs";
  bool json = false;
};

struct PlainArguments {
  bool json = false;
};

struct ProbeArguments {
  bool map = false;
  bool json = false;
};

struct ReplayArguments {
  std::filesystem::path result;
  Seconds time{3};
  std::vector<int> cpus;
  bool only_schedule = false;
  bool json = false;
};

struct CheckArguments {
  std::vector<std::filesystem::path> files;
  ReadOptions reading;
  CheckOptions options;
  std::optional<Seconds> timeout;  ///< For each file.
  std::optional<std::uint64_t> max_memory;
  std::filesystem::path html;
  bool merge = false;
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

/// Explores it, and saves the result.
Json explore_and_save(const ExploreArguments& arguments);

/// Prints the result of an exploration, or of its replay.
Outcome show_exploration(const Json& result, bool json);

int test(const TestArguments& arguments);
int write_new_subject(const NewArguments& arguments);
int run(const RunArguments& arguments);
int run_campaign(const CampaignArguments& arguments);
int benchmark(const BenchArguments& arguments);
int explore(const ExploreArguments& arguments);
int compare(const CompareArguments& arguments);
int report(const ReportArguments& arguments);
int replay(const ReplayArguments& arguments);
/// Sentences on how a file was understood.
std::vector<std::string> notes_on(const Reading& reading);
int check(const CheckArguments& arguments);
int convert(const ConvertArguments& arguments);
int list(const PlainArguments& arguments);
int probe(const ProbeArguments& arguments);

}  // namespace bhat::cli
