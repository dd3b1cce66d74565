#include <bhat/check.hpp>
#include <bhat/witness_text.hpp>

#include <gmock/gmock.h>

#include <map>

#include "checkers/brute_force.hpp"
#include "checkers/random_history.hpp"
#include "search/search.hpp"
#include "support/scratch.hpp"

namespace bhat::test {
namespace {

using Shape = RandomHistory::Shape;
using enum BuiltinModel;

// Nothing where the algorithm does not cover the shape.
std::optional<Verdict> verdict_by(Algorithm algorithm, const History& history, Spec spec = Spec::atomic) {
  try {
    return examine(history, {.spec = spec, .algorithm = algorithm}).verdict;
  } catch (const Error&) {
    return std::nullopt;
  }
}

Model model_of(const History& history) {
  return history.model == queue ? queue_model() : cas_register_model(history.initial);
}

struct Case {
  friend std::ostream& operator<<(std::ostream& out, const Case& c) { return out << c.name; }

  const char* name;
  Shape shape;
  std::vector<Algorithm> algorithms;
};

class AgainstBruteForce : public testing::TestWithParam<Case> {};

TEST_P(AgainstBruteForce, EveryAlgorithmAgreesAndEveryWitnessFailsAlone) {
  std::map<std::pair<Algorithm, Outcome>, int> seen;
  for (int seed = 0; seed < 30'000; ++seed) {
    Shape shape = GetParam().shape;
    shape.operations = 1 + seed % shape.operations;
    shape.ties_in_threads = seed % 4 < 2;
    const History history = RandomHistory(seed).of(shape);
    const bool holds = BruteForce(history).meets(Spec::atomic);
    for (const Algorithm algorithm : GetParam().algorithms) {
      const std::optional<Verdict> verdict = verdict_by(algorithm, history);
      if (!verdict) continue;
      ++seen[{algorithm, verdict->outcome()}];
      ASSERT_EQ(verdict->outcome() == Outcome::holds, holds) << name(algorithm) << ", seed " << seed << '\n'
                                                             << history;
      if (!holds)
        ASSERT_FALSE(BruteForce(to_history(verdict->violation()->witness)).meets(Spec::atomic))
            << name(algorithm) << seed << draw(*verdict);
    }
    // With no window to speak of, the search forgets, fails, and goes again breadth first.
    const std::vector<Operation> ops = flatten(history);
    const auto status = search::Search({ops, history.symbols, model_of(history), {}, kNever, 0}).run();
    ASSERT_EQ(status == search::Search::Status::holds, holds) << "seed " << seed << '\n' << history;
    if (history.model == queue) continue;
    const search::Supply supply(ops, history.symbols);
    const Model model = model_of(history);
    const Deadline none;
    ASSERT_EQ(search::Search({.operations = ops,
                              .symbols = history.symbols,
                              .model = model,
                              .deadline = none,
                              .supply = &supply})
                  .run(),
              status)
        << "seed " << seed;
  }
  EXPECT_EQ(seen.size(), 2 * GetParam().algorithms.size());
  for (const auto& [key, count] : seen) EXPECT_GT(count, 1000) << name(key.first);
}

INSTANTIATE_TEST_SUITE_P(
    Shapes, AgainstBruteForce,
    testing::Values(
        Case{"OneWriter", {.writers = 1}, {Algorithm::sweep, Algorithm::zones, Algorithm::search}},
        Case{"SeveralWriters", {.one_fault_in = 2}, {Algorithm::zones, Algorithm::search}},
        Case{"RepeatedValues", {.values = 3, .one_fault_in = 2}, {Algorithm::search}},
        Case{"Cas", {.model = cas_register, .values = 3}, {Algorithm::search}},
        Case{"CasMostlyPending",
             {.model = cas_register, .values = 4, .reach = 1, .one_fault_in = 2, .one_pending_in = 2},
             {Algorithm::search}},
        Case{"Queue",
             {.model = queue, .one_fault_in = 3},
             {Algorithm::queue, Algorithm::pairing, Algorithm::search}},
        Case{"QueueMostlyPending",
             {.model = queue, .reach = 1, .one_fault_in = 2, .one_pending_in = 3},
             {Algorithm::queue, Algorithm::pairing, Algorithm::search}},
        Case{"QueueOfRepeatedValues", {.model = queue, .values = 2}, {Algorithm::pairing, Algorithm::search}},
        Case{"QueueOfSomeRepeatedValues",
             {.model = queue, .operations = 10, .values = 5, .one_fault_in = 3, .one_pending_in = 6},
             {Algorithm::pairing}}),
    [](const auto& instance) { return instance.param.name; });

// Each digit of `code` picks one operation: its thread of two, one of three intervals, and what it does.
History small_history(BuiltinModel model, int code) {
  const auto digit = [&](int base) { return std::exchange(code, code / base) % base; };
  std::vector<Operation> ops;
  Value put = 0;
  while (ops.size() < 4) {
    const ThreadId thread = digit(2);
    const int interval = digit(3);
    const int deed = digit(4);
    Operation op = deed == 3 ? wrote(thread, ++put, 0, 0) : got(thread, deed, 0, 0);
    std::tie(op.begin, op.end) = std::pair(interval / 2, std::min(interval, 1));
    if (model == queue) op.action = deed == 3 ? Action::enqueue : Action::dequeue;
    if (model == queue && deed == 0) op.value = kNil;
    ops.push_back(op);
  }
  return {.lanes = make_lanes(ops), .model = model};
}

// Random histories start from a legal run, and so seldom hold a cycle through two threads' program orders.
TEST(Algorithms, AgreeWithBruteForceOnEverySmallHistory) {
  for (const BuiltinModel model : {plain_register, queue}) {
    for (int code = 0; code < 24 * 24 * 24 * 24; code += 2) {
      const History history = small_history(model, code);
      ASSERT_EQ(check(history).outcome() == Outcome::holds, BruteForce(history).meets(Spec::atomic))
          << history;
    }
  }
}

TEST(Algorithms, AgreeWithEachOtherPastTheReachOfBruteForce) {
  for (int seed = 0; seed < 1500; ++seed) {
    const BuiltinModel model = std::array{plain_register, cas_register, queue}[seed % 3];
    const Shape shape{model,        model == queue ? 16 : 80, 5, model == cas_register ? 4 : 0, 5, 8, 30, 40,
                      seed % 2 == 0};
    const History history = RandomHistory(seed).of(shape);
    // The same model with its hints taken away, so that none of the search's short cuts apply.
    Model plain = model_of(history);
    plain.effect = nullptr;
    const std::vector<Operation> ops = flatten(history);
    const bool holds =
        search::Search({ops, history.symbols, plain, {}}).run() == search::Search::Status::holds;
    const Verdict verdict = check(history);
    ASSERT_EQ(verdict.outcome() == Outcome::holds, holds) << "seed " << seed;
    if (!holds)
      ASSERT_EQ(check(to_history(verdict.violation()->witness)).outcome(), Outcome::violated)
          << "seed " << seed;
  }
}

TEST(Algorithms, LamportsRegistersAgreeWithTheirDefinitions) {
  std::map<std::string_view, int> strongest;
  for (int seed = 0; seed < 30'000; ++seed) {
    const History history = RandomHistory(seed).of({.values = seed % 4, .writers = 1, .one_fault_in = 2});
    if (!verdict_by(Algorithm::sweep, history, Spec::safe)) continue;
    std::string_view meets = "none";
    for (const Spec spec : {Spec::safe, Spec::regular, Spec::atomic}) {
      const Verdict verdict = check(history, spec);
      ASSERT_EQ(verdict.outcome() == Outcome::holds, BruteForce(history).meets(spec)) << name(spec) << '\n'
                                                                                      << history;
      if (verdict.outcome() == Outcome::holds) meets = name(spec);
      if (const Violation* violation = verdict.violation())
        ASSERT_FALSE(BruteForce(to_history(violation->witness)).meets(spec)) << history;
    }
    ASSERT_EQ(examine(history).meets.value_or("atomic"), meets);
    ++strongest[meets];
  }
  EXPECT_EQ(strongest.size(), 4);
}

Verdict within_a_minute(const History& history) {
  return examine(history, {.deadline = Deadline(std::chrono::minutes(1))}).verdict;
}

TEST(Search, ManyOverlappingWritesTakeNoExponentialTime) {
  std::vector<Operation> ops{got(100, 1, 200, 201), got(100, 2, 202, 203)};
  for (int thread = 0; thread < 60; ++thread) ops.push_back(wrote(thread, 1 + thread / 2, 0, 100));
  const Verdict verdict = within_a_minute(history_of(ops));
  ASSERT_EQ(verdict.outcome(), Outcome::violated);
  EXPECT_LE(verdict.violation()->witness.operations.size(), 7);
}

TEST(Search, LongHistoriesWithManyPendingOperationsAreDecided) {
  for (const BuiltinModel model : {cas_register, queue}) {
    const Shape shape{model, 50'000, 10, model == queue ? 0 : 5, 10, 12, 0, model == queue ? 0 : 300, false};
    EXPECT_EQ(within_a_minute(RandomHistory(1).of(shape)).outcome(), Outcome::holds) << name(model);
  }
}

TEST(Search, ALongChainOfCasLeavesASmallWitness) {
  History history{.model = cas_register};
  std::vector<Operation> ops{got(1, 4990, 60'000, 60'001)};
  for (Value i = 0; i < 5000; ++i)
    ops.push_back({0, Action::cas, history.symbols.intern(List{i, i + 1}), 10 * i, 10 * i + 5});
  history.lanes = make_lanes(ops);
  const Verdict verdict = within_a_minute(history);
  ASSERT_EQ(headline(verdict), "violated (stale)");
  EXPECT_LE(verdict.violation()->witness.operations.size(), 4);
}

TEST(Queue, BurstsWithALongBacklogAreDecidedAndLeaveASmallWitness) {
  std::vector<Operation> ops;
  for (Value i = 0; i < 640; ++i)
    ops.push_back({i % 2, Action::enqueue, i + 1, i / 16 * 10, i / 16 * 10 + 9});
  for (Value i = 0; i < 640; ++i)
    ops.push_back({2, Action::dequeue, i + 1, 1000 + i / 8 * 10, 1009 + i / 8 * 10});
  EXPECT_EQ(within_a_minute({.lanes = make_lanes(ops), .model = queue}).outcome(), Outcome::holds);
  std::swap(ops[1201].value, ops[1203].value);
  const Verdict verdict = within_a_minute({.lanes = make_lanes(ops), .model = queue});
  ASSERT_EQ(verdict.outcome(), Outcome::violated);
  EXPECT_EQ(verdict.violation()->witness.operations.size(), 4);
}

// Figure 2.10 of Pierce's thesis, after Herlihy and Wing.
TEST(Queue, TheThesissThreeExecutions) {
  const auto outcome = [](const std::vector<Operation>& ops) {
    return headline(check(History{.lanes = make_lanes(ops), .model = queue}));
  };
  EXPECT_EQ(
      outcome({{0, Action::enqueue, 1, 0, 1}, {1, Action::enqueue, 2, 2, 3}, {1, Action::dequeue, 1, 4, 5}}),
      "holds");
  EXPECT_EQ(
      outcome({{0, Action::enqueue, 1, 0, 3}, {1, Action::enqueue, 2, 1, 2}, {1, Action::dequeue, 1, 4, 5}}),
      "holds");
  EXPECT_EQ(outcome({{0, Action::enqueue, 1, 0, 3},
                     {1, Action::enqueue, 2, 1, 2},
                     {0, Action::dequeue, 2, 4, 6},
                     {1, Action::dequeue, 2, 5, 7}}),
            "violated (not-linearizable)");
}

// Counters by name: `add [name amount]` returns the total before.
class OwnModel : public testing::Test {
 protected:
  Operation add(ThreadId thread, Value key, Value amount, Value before, Stamp begin, Stamp end) {
    Symbols& symbols = history_.symbols;
    return {thread, symbols.action("add"),
            symbols.intern(Exchange{symbols.intern(List{key, amount}), before}), begin, end};
  }
  Verdict verdict_on(const std::vector<Operation>& ops) {
    history_.lanes = make_lanes(ops);
    return check(history_, model_);
  }

  History history_;
  Model model_{.initial = {0},
               .step =
                   [](State& state, const Call& call) {
                     return std::exchange(state[0], state[0] + call.item(1)) == call.result() ||
                            call.pending();
                   },
               .key = [](const Call& call) { return call.item(0); }};
};

TEST_F(OwnModel, KeysAreCheckedApartAndTheWitnessKeepsWhatItDependsOn) {
  std::vector<Operation> ops{add(0, 7, 5, 0, 0, 1), add(0, 7, 0, 5, 2, 3)};
  for (int i = 0; i < 200; ++i) ops.push_back(add(1, 8, 1, i, 2 * i, 2 * i + 1));
  EXPECT_EQ(verdict_on(ops).outcome(), Outcome::holds);
  ops.push_back(add(0, 7, 1, 4, 500, 501));
  EXPECT_THAT(operations_of(to_history(verdict_on(ops).violation()->witness)),
              testing::ElementsAre(ops.front(), ops.back()));
}

TEST_F(OwnModel, ProgramOrderAcrossKeysCountsInsideASharedInterval) {
  const auto each_then_sees = [&](Value seen) {
    return verdict_on({add(0, 1, 1, 0, 0, 9), add(0, 2, 0, seen, 0, 9), add(1, 2, 1, 0, 0, 9),
                       add(1, 1, 0, 0, 0, 9)})
        .outcome();
  };
  EXPECT_EQ(each_then_sees(1), Outcome::holds);
  EXPECT_EQ(each_then_sees(0), Outcome::violated);
}

}  // namespace
}  // namespace bhat::test
