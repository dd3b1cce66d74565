#include <bhat/detail/trial.hpp>
#include <bhat/error.hpp>
#include <bhat/files.hpp>
#include <bhat/internal/standard_files.hpp>
#include <bhat/result_text.hpp>
#include <bhat/witness_text.hpp>

#include <algorithm>
#include <random>

#include "process/memory_file.hpp"
#include "process/program.hpp"

namespace bhat::detail {

Trial run_trial(const abi::Subject& subject, double seconds) try {
  reserve_standard_files();
  const RunResult result =
      torture([&] { return subject; }, {.time = Seconds{seconds}, .seed = std::random_device()()});
  return {result.verdict.outcome() == Outcome::holds,
          fmt::format("bhat: {}\n{}", headline(result.verdict), describe(result))};
} catch (const Error& error) {
  return {false, fmt::format("bhat could not run: {}", error.what())};
}

Trial run_test_command(std::vector<std::string> words) try {
  if (std::ranges::count(words, "-h") + std::ranges::count(words, "--help") > 0)
    throw Error("--help tests nothing");
  reserve_standard_files();
  const process::MemoryFile output;
  words.insert(words.begin() + 1, "test");
  const bool holds = process::run_program(words, std::filesystem::current_path(), output.path());
  return {holds, read_file(output.path())};
} catch (const Error& error) {
  return {false, fmt::format("bhat could not run: {}", error.what())};
}

}  // namespace bhat::detail
