#include <bhat/check.hpp>
#include <bhat/witness_text.hpp>

#include <gmock/gmock.h>

#include <map>

#include "checkers/brute_force.hpp"
#include "checkers/random_history.hpp"
#include "linear/sweep.hpp"

namespace bhat::test {
namespace {

using testing::ElementsAre;

std::string verdict_on(const std::vector<Operation>& operations, Spec spec = Spec::atomic) {
  return headline(check(history_of(operations), spec));
}

Witness witness_of(const History& history) {
  const Verdict verdict = check(history);
  return verdict.violation() != nullptr ? verdict.violation()->witness : Witness{};
}

// The witness fails alone in the same way, and no longer does with any one operation less.
void expect_minimal(const Violation& violation, Spec spec) {
  const History alone = to_history(violation.witness);
  ASSERT_FALSE(BruteForce(alone).meets(spec)) << alone;
  ASSERT_EQ(headline(check(alone, spec)), headline(Verdict::violated(violation))) << alone;
  ASSERT_LE(violation.witness.operations.size(), 4);
  for (std::size_t i = 0; i < violation.witness.operations.size(); ++i) {
    Witness less = violation.witness;
    less.operations.erase(less.operations.begin() + i);
    ASSERT_NE(headline(check(to_history(less), spec)), headline(Verdict::violated(violation))) << alone;
  }
}

class LinearAgainstBruteForce : public testing::TestWithParam<Spec> {};

TEST_P(LinearAgainstBruteForce, AgreesOnSeededHistoriesAndEveryWitnessIsMinimal) {
  std::map<std::string, int> seen;
  for (std::uint64_t seed = 0; seed < 100'000; ++seed) {
    const History history = RandomHistory(seed).single_writer(10);
    const Verdict verdict = check(history, GetParam());
    ASSERT_EQ(verdict.outcome() == Outcome::holds, BruteForce(history).meets(GetParam()))
        << "seed " << seed << '\n'
        << history;
    ++seen[headline(verdict)];
    if (const Violation* violation = verdict.violation())
      ASSERT_NO_FATAL_FAILURE(expect_minimal(*violation, GetParam())) << seed;
  }
  EXPECT_EQ(seen.size(), GetParam() == Spec::atomic ? 5 : 4);
  for (const auto& [verdict, count] : seen) EXPECT_GT(count, 1000) << verdict;
}

INSTANTIATE_TEST_SUITE_P(Specs, LinearAgainstBruteForce,
                         testing::Values(Spec::atomic, Spec::regular, Spec::monotonic),
                         [](const auto& spec) { return std::string(name(spec.param)); });

// Small histories fit in one of the sweep's blocks. Here each write becomes a burst of thousands, of which
// readers see only the last, so the verdict is the same but bursts straddle and skip blocks.
History stretched(const History& history, Value factor) {
  std::vector<Operation> operations;
  for (Operation op : operations_of(history)) {
    const Value last = op.value * factor;
    for (op.value = op.action == Action::write ? last - factor + 1 : last; op.value <= last; ++op.value)
      operations.push_back(op);
  }
  return history_of(operations);
}

TEST(Sweep, AgreesWithBruteForceAcrossBlocks) {
  int tried = 0;
  for (std::uint64_t seed = 0; tried < 3000; ++seed) {
    RandomHistory random(seed);
    const History history = random.single_writer(10);
    const std::vector<Operation> ops = operations_of(history);
    Value next = 1;
    const auto counts_up = [&](const Operation& op) {
      return !pending(op) && (op.action == Action::read || op.value == next++);
    };
    if (history.initial != 0 || !std::ranges::all_of(ops, counts_up)) continue;
    ++tried;
    const Value factor = std::array{511, 512, 1023, 1024, 2047, 2048, 2049, 5000}[random.between(0, 7)];
    ASSERT_EQ(linear::sweep(stretched(history, factor)), BruteForce(history).meets(Spec::atomic))
        << factor << '\n'
        << history;
  }
}

TEST(Linear, EqualStampsOverlap) {
  EXPECT_EQ(verdict_on({wrote(0, 1, 1, 2), got(1, 0, 2, 3)}), "holds");
  EXPECT_EQ(verdict_on({wrote(0, 1, 1, 2), got(1, 0, 3, 3)}), "violated (stale)");
}

TEST(Linear, AReadThatIsBothStaleAndInvertedIsStale) {
  EXPECT_EQ(verdict_on({wrote(0, 1, 0, 5), got(1, 1, 1, 2), got(1, 0, 6, 7)}), "violated (stale)");
}

TEST(Linear, TheValueBeforeTheFirstWriteIsOnlyTheInitialOne) {
  EXPECT_EQ(verdict_on({wrote(0, 7, 5, 6), got(1, 6, 0, 1)}), "violated (corrupt)");
  EXPECT_EQ(verdict_on({wrote(0, 7, 5, 6), got(1, 0, 0, 1)}), "holds");
}

TEST(Linear, ExtremeStampsAndValuesAreExact) {
  constexpr Value kBig = std::numeric_limits<Value>::max();
  EXPECT_EQ(verdict_on({wrote(0, kBig, kNever - 4, kNever - 3), got(1, 0, kNever - 2, kNever - 1)}),
            "violated (stale)");
  EXPECT_EQ(verdict_on({wrote(0, 1, -9, -8), got(1, kBig, -7, -6)}), "violated (corrupt)");
}

TEST(Linear, PossibleValuesRunFromTheLastFinishedWriteToTheLastBegun) {
  const Witness witness =
      witness_of(history_of({wrote(0, 10, 0, 1), wrote(0, 20, 2, 3), wrote(0, 30, 4, 6), wrote(0, 40, 7, 9),
                             wrote(0, 50, 10, 11), got(1, 10, 5, 7)}));
  EXPECT_THAT(witness.possible.value().values, ElementsAre(20, 30, 40));
}

TEST(Linear, DamageIsTornOnlyWithPartsOfSeveralWrites) {
  const auto verdict_with = [](const Part& second) {
    History history;
    const Value damaged = history.symbols.intern(Damage{{0, 8, Part::Source::write, 1}, second});
    history.lanes = make_lanes(std::array{wrote(0, 1, 0, 1), wrote(0, 2, 2, 5), got(1, damaged, 3, 4)});
    EXPECT_EQ(headline(check(to_history(witness_of(history)))), headline(check(history)));
    return headline(check(history));
  };
  EXPECT_EQ(verdict_with({8, 5, Part::Source::write, 2}), "violated (torn)");
  EXPECT_EQ(verdict_with({8, 5, Part::Source::untouched}), "violated (corrupt)");
}

TEST(WitnessText, ShowsTheSentenceTheTimelineAndThePossibleValues) {
  EXPECT_EQ(draw(witness_of(history_of({wrote(0, 1, 0, kNever), got(1, 1, 5, 6), got(2, 0, 70, 70)}))),
            "  Thread 1 read 1, and then thread 2 read the older value 0.\n"
            "\n"
            "     thread  operation  order in time      begin    end\n"
            "          0  write 1    ├───────────────→      0  never\n"
            "          1  read 1         ├───┤              5      6\n"
            "  ✗       2  read 0                 │         70     70\n"
            "\n"
            "  During the marked read, the possible values were b̂ = {1}.\n");
}

}  // namespace
}  // namespace bhat::test
