// One subject's run on hardware, with its files.
#pragma once

#include <bhat/text.hpp>

#include <nlohmann/json.hpp>

#include "command/subcommands/commands.hpp"
#include "command/subcommands/subject_source.hpp"

namespace bhat::cli {

struct Run {
  RunResult result;
  Json json{};
  std::vector<Row> saved{};  ///< What was saved, and how to replay it.
};

/// `room` is the disk that is left for the histories of rounds that hold.
Run run_subject(LoadedSubject loaded, const RunArguments& arguments, std::uint64_t& room);

/// To the violation, if there was one.
std::string time_taken(const RunResult& result);

}  // namespace bhat::cli
