#include <bhat/detail/trial.hpp>
#include <bhat/error.hpp>
#include <bhat/result_text.hpp>
#include <bhat/witness_text.hpp>

#include <random>

namespace bhat::detail {

Trial run_trial(const abi::Subject& subject, double seconds) try {
  const RunResult result =
      torture([&] { return subject; }, {.time = Seconds{seconds}, .seed = std::random_device()()});
  return {result.verdict.outcome() == Outcome::holds,
          fmt::format("bhat: {}\n{}", headline(result.verdict), describe(result))};
} catch (const Error& error) {
  return {false, fmt::format("bhat could not run: {}", error.what())};
}

}  // namespace bhat::detail
