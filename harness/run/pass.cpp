#include "run/pass.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace bhat::run {
namespace {

constexpr double kStarvedBelow = 0.6;
constexpr Seconds kLeastTimeTogether{2};

std::string why_no_pass(const RunResult& result, const kinds::SubjectKind& kind,
                        std::span<const Stress> stresses) {
  if (result.interrupted) return "the run was interrupted before its time was up";
  if (std::string why = kind.why_no_pass(result); !why.empty()) return why;
  std::vector<std::string_view> left;
  for (const Stress stress : stresses) {
    if (!result.by_stress.contains(stress)) left.push_back(name(stress));
  }
  if (!left.empty()) return fmt::format("there was no time for these stressors: {}", fmt::join(left, ", "));
  const auto side = untested_claim(result.subject.traits, result.writer_progress, result.reader_progress);
  if (side && result.by_stress.contains(Stress::progress))
    return fmt::format("there was not time enough to test the claim that the {} never waits",
                       kind.roles()[*side].thread);
  return "";
}

}  // namespace

std::optional<std::size_t> untested_claim(const abi::Traits& traits, const Progress& writer,
                                          const Progress& reader) {
  const auto open = [](const Progress& progress) {
    return progress.waited > 0 || progress.finished < Progress::kEnough;
  };
  if (traits.writer_never_waits && open(writer)) return 0;
  if (traits.reader_never_waits && open(reader)) return 1;
  return std::nullopt;
}

void judge_coverage(RunResult& result, const kinds::SubjectKind& kind, std::span<const Stress> stresses) {
  std::string why = why_no_pass(result, kind, stresses);
  if (const double share = result.cpu_time.share(); share < kStarvedBelow && !result.interrupted) {
    const std::string starved = fmt::format(
        "the machine was busy, and the threads got {:.0f}% of the CPU time that they wanted", 100 * share);
    // Threads that each run for a share of the time run together for about its square.
    if (!why.empty()) {
      why += "; " + starved;
    } else if (result.elapsed * share * share < kLeastTimeTogether) {
      // With a margin, since the share will vary.
      const double enough = std::ceil(1.5 * kLeastTimeTogether.count() / std::max(share * share, 0.001));
      why = fmt::format("{}; give it more --time, such as {:.0f}s", starved, enough);
    } else {
      result.caveat = starved;
    }
  }
  if (!why.empty()) result.verdict = Verdict::inconclusive(why);
}

}  // namespace bhat::run
