#include <bhat/check.hpp>
#include <bhat/error.hpp>
#include <bhat/history_file.hpp>
#include <bhat/witness_text.hpp>

#include <gmock/gmock.h>

#include <deque>
#include <map>
#include <random>

#include "support/histories.hpp"
#include "support/scratch.hpp"

namespace bhat::test {
namespace {

using testing::HasSubstr;
using Order = QueueContract::Order;
using Contents = std::deque<Operation>;

Operation pushed(ThreadId thread, Value value, Stamp begin, Stamp end) {
  return {thread, Action::enqueue, value, begin, end};
}
Operation popped(ThreadId thread, Value value, Stamp begin, Stamp end) {
  return {thread, Action::dequeue, value, begin, end};
}

History queue_of(const std::vector<Operation>& operations, const QueueContract& contract) {
  return {make_lanes(operations), 0, {}, BuiltinModel::queue, contract};
}

std::string sentence_on(const char* contract, const std::vector<Operation>& operations) {
  const Verdict verdict = check(queue_of(operations, parse_contract(contract)));
  return verdict.violation() != nullptr ? verdict.violation()->witness.sentence : "holds";
}

// The definition: some order of the calls in which a queue, taking one at a time, could have answered so.
class EveryOrder {
 public:
  explicit EveryOrder(const History& history) : ops_(flatten(history)), contract_(*history.contract) {}

  [[nodiscard]] bool holds(std::uint32_t placed = 0, const Contents& inside = {}) const {
    for (std::size_t at = 0; at < ops_.size(); ++at) {
      bool first = (placed >> at & 1) == 0;
      for (std::size_t other = 0; other < ops_.size(); ++other)
        first = first && ((placed >> other & 1) != 0 || !precedes(ops_[other], ops_[at]));
      if (!first) continue;
      for (const Contents& next : after(ops_[at], inside)) {
        if (holds(placed | 1U << at, next)) return true;
      }
    }
    return placed + 1 == 1U << ops_.size();
  }

 private:
  [[nodiscard]] std::vector<Contents> after(const Operation& op, Contents inside) const {
    const bool full = inside.size() >= contract_.capacity;
    if (op.value == kNil) {
      const bool excused =
          contract_.may_fail_spuriously && std::ranges::any_of(ops_, [&](const Operation& other) {
            return other.thread != op.thread && !precedes(op, other) && !precedes(other, op);
          });
      if (excused || (op.action == Action::enqueue ? full : inside.empty())) return {inside};
      return {};
    }
    if (op.action == Action::enqueue) {
      inside.push_back(op);
      if (!contract_.overwrites || !full || inside.size() == 1) return {inside};
      return {inside, Contents(inside.begin() + 1, inside.end())};
    }
    const auto own = std::ranges::find(inside, op.value, &Operation::value);
    if (own == inside.end()) return {};
    const bool next = contract_.order == Order::fifo ? own == inside.begin()
                      : contract_.order == Order::lifo
                          ? own + 1 == inside.end()
                          : contract_.order == Order::any ||
                                own == std::ranges::find(inside, own->thread, &Operation::thread);
    if (!next) return {};
    inside.erase(own);
    return {inside};
  }

  std::vector<Operation> ops_;
  QueueContract contract_;
};

void add_drain(std::vector<Operation>& operations, std::deque<Value> inside, Order order) {
  if (order == Order::lifo) std::ranges::reverse(inside);
  Stamp now = 290;
  for (const Value value : inside) {
    now += 10;
    operations.push_back(popped(2, value, now, now));
  }
  operations.push_back(popped(2, kNil, 500, 500));
}

// A queue that keeps its contract, but for a slip now and then. Its calls' intervals are widened by up to
// `blur`.
History random_queue(std::mt19937& random, const QueueContract& contract, int blur) {
  const auto below = [&](std::size_t count) { return static_cast<int>(random() % count); };
  std::vector<Operation> operations;
  std::deque<Value> inside;
  std::array<Stamp, 4> last_begin{};
  for (Stamp now = 100; now < 190; now += 10) {
    const int thread = below(4);
    const bool slips = below(8) == 0;
    last_begin[thread] = std::max(last_begin[thread], now - below(blur + 1));
    Operation op = popped(thread, kNil, last_begin[thread], now + below(blur + 1));
    if (thread < 2) {
      const bool full = (contract.capacity > 0 && inside.size() >= contract.capacity) != slips;
      op.action = Action::enqueue;
      if (!full || contract.overwrites) inside.push_back(op.value = now);
      if (full && contract.overwrites) inside.pop_front();
    } else if (!inside.empty() && (!slips || below(2) == 0)) {
      const auto next = contract.order == Order::lifo ? inside.end() - 1 : inside.begin();
      const auto at = slips ? inside.begin() + below(inside.size()) : next;
      op.value = *at;
      if (!slips || below(4) > 0) inside.erase(at);
    }
    operations.push_back(op);
  }
  add_drain(operations, inside, contract.order);
  return queue_of(operations, contract);
}

TEST(QueueContract, NeverAccusesWhatSomeOrderExplainsAndMissesLittle) {
  std::mt19937 random(1);
  int faulty = 0;
  int missed = 0;
  for (int trial = 0; trial < 20'000; ++trial) {
    const QueueContract contract{static_cast<Order>(random() % 4), random() % 4, random() % 3 == 0,
                                 random() % 4 == 0};
    const int blur = std::array{0, 8, 25}[trial % 3];
    const History history = random_queue(random, contract, blur);
    const bool holds = EveryOrder(history).holds();
    const Verdict verdict = check(history);
    faulty += holds ? 0 : 1;
    if (const Violation* violation = verdict.violation()) {
      ASSERT_FALSE(holds) << to_text(contract) << history << draw(verdict);
      ASSERT_EQ(check(to_history(violation->witness)).outcome(), Outcome::violated)
          << history << draw(verdict);
    } else if (!holds) {
      ASSERT_TRUE(blur > 0 || contract.overwrites) << to_text(contract) << history;
      ++missed;
    }
  }
  EXPECT_GT(faulty, 3000);
  EXPECT_LT(missed, faulty / 20);
}

// Some value was pushed between another's push and pop, and popped after that.
bool one_comes_out_from_under_another(const std::vector<Operation>& calls) {
  std::map<Value, std::pair<Operation, Operation>> stays;
  for (const Operation& call : calls)
    (call.action == Action::enqueue ? stays[call.value].first : stays[call.value].second) = call;
  for (const auto& [under, its] : stays) {
    for (const auto& [above, stay] : stays) {
      if (precedes(its.first, stay.first) && precedes(stay.first, its.second) &&
          precedes(its.second, stay.second))
        return true;
    }
  }
  return false;
}

// A thread's calls may overlap each other, as those of a burst do. Then only its program order shows the
// fault.
TEST(QueueContract, AValuePoppedFromUnderAnotherIsAlwaysFound) {
  std::mt19937 random(1);
  const auto below = [&](int count) { return static_cast<int>(random() % count); };
  int faulty = 0;
  for (int trial = 0; trial < 5000; ++trial) {
    std::array<Value, 4> values{1, 2, 3, 4};
    std::vector<Operation> calls;
    calls.reserve(2 * values.size());
    for (const Value value : values)
      calls.push_back(pushed(below(2), value, 2 * value, 2 * value + below(4)));
    std::ranges::shuffle(values, random);
    Stamp now = 10;
    for (const Value value : values) {
      now += below(3);
      calls.push_back(popped(2 + below(2), value, now, now + below(10)));
    }
    const History history = queue_of(calls, {.order = Order::lifo});
    const bool is_faulty = one_comes_out_from_under_another(flatten(history));
    faulty += is_faulty ? 1 : 0;
    ASSERT_EQ(check(history).outcome(), is_faulty ? Outcome::violated : Outcome::holds) << history;
  }
  EXPECT_GT(faulty, 1000);
  EXPECT_LT(faulty, 4000);
}

TEST(QueueContract, EachFaultHasItsWord) {
  EXPECT_THAT(sentence_on("any", {pushed(0, 1, 0, 1), popped(1, kNil, 2, 3)}), HasSubstr("1 was lost"));
  EXPECT_THAT(sentence_on("any", {pushed(0, 1, 0, 1), popped(1, 1, 2, 3), popped(2, 1, 2, 3)}),
              HasSubstr("1 was repeated"));
  EXPECT_THAT(
      sentence_on("fifo", {pushed(0, 1, 0, 1), pushed(0, 2, 0, 1), popped(1, 2, 0, 1), popped(1, 1, 0, 1)}),
      HasSubstr("1 was overtaken"));
  EXPECT_THAT(
      sentence_on("lifo", {pushed(0, 1, 0, 1), pushed(0, 2, 0, 1), popped(1, 1, 2, 3), popped(1, 2, 2, 3)}),
      HasSubstr("2 was overtaken"));
  EXPECT_THAT(sentence_on("fifo", {pushed(0, 1, 0, 1), popped(1, kNil, 2, 3), popped(1, 1, 2, 3)}),
              HasSubstr("wrongly empty"));
  EXPECT_THAT(sentence_on("capacity=2", {pushed(0, 1, 0, 1), pushed(0, kNil, 0, 1)}),
              HasSubstr("wrongly full: at most 1 value"));
  EXPECT_THAT(
      sentence_on("capacity=2 overwrites", {pushed(0, 1, 0, 1), pushed(0, 2, 0, 1), popped(1, 2, 2, 3)}),
      HasSubstr("too few to overwrite"));
}

TEST(QueueContract, FullAndEmptyAtOnceInsideBurstsIsNoFault) {
  EXPECT_EQ(sentence_on("capacity=2", {pushed(0, 1, 0, 1), pushed(0, 2, 2, 3), pushed(0, kNil, 2, 3),
                                       popped(1, 1, 2, 3), popped(1, kNil, 2, 3)}),
            "holds");
}

TEST(QueueContract, ABatchThatMovedNothingClaimsNothingButExcusesOthers) {
  const std::vector<Operation> calls{pushed(0, 1, 0, 1), popped(1, kNil, 2, 3),
                                     popped(2, kMovedNothing, 3, 4), popped(1, 1, 5, 6)};
  EXPECT_EQ(sentence_on("may_fail_spuriously", calls), "holds");
  EXPECT_THAT(sentence_on("fifo", calls), HasSubstr("wrongly empty"));
}

TEST(QueueContract, APopThatNeverReturnedMayHaveTakenAValue) {
  EXPECT_EQ(sentence_on("fifo", {pushed(0, 1, 0, 1), pushed(0, 2, 0, 1), popped(1, kNil, 2, kNever),
                                 popped(2, 2, 3, 4), popped(2, kNil, 5, 6)}),
            "holds");
}

TEST(QueueContract, WithNoneARefusedEnqueueChangesNothing) {
  History history = queue_of({pushed(0, kNil, 0, 1), pushed(0, kNil, 2, 3), popped(1, kNil, 4, 5)}, {});
  history.contract.reset();
  for (const Algorithm algorithm : {Algorithm::queue, Algorithm::search})
    EXPECT_EQ(examine(history, {.algorithm = algorithm}).verdict.outcome(), Outcome::holds);
}

TEST(QueueContract, ItAndRefusalsSurviveEachFormat) {
  const Scratch scratch;
  const History history = load_history(source_dir() / "tests/samples/history-v2.jsonl");
  EXPECT_EQ(history.contract, (QueueContract{Order::per_producer, 1, true, false}));
  EXPECT_EQ(history.lanes[0].values, (std::vector<Value>{1, kNil, kMovedNothing}));
  for (const Format format : {Format::binary, Format::json_lines, Format::json, Format::csv}) {
    save_history(history, scratch / "saved", format);
    EXPECT_EQ(load_history(scratch / "saved").lanes, history.lanes);
    EXPECT_EQ(load_history(scratch / "saved").contract, history.contract);
  }
  EXPECT_EQ(load_history(source_dir() / "tests/samples/history-v2.bhist").contract, history.contract);
}

TEST(QueueContract, WhatItCannotJudgeIsRefused) {
  EXPECT_THAT(error_of([] { parse_contract("fifo overwrite"); }), HasSubstr("overwrites"));
  EXPECT_THAT(error_of([] { parse_contract("capacity=x"); }), HasSubstr("whole number"));
  EXPECT_THAT(error_of([] { parse_contract("fifo,lifo"); }), HasSubstr("only one order"));
  EXPECT_THAT(error_of([] {
                sentence_on("fifo", {pushed(0, 1, 0, 1), pushed(0, 1, 2, 3)});
              }),
              HasSubstr("pushed twice"));
}

}  // namespace
}  // namespace bhat::test
