// Each built-in model beyond the registers, from a file to a verdict, against trying every order.
#include <bhat/check.hpp>
#include <bhat/verdict_json.hpp>
#include <bhat/witness_text.hpp>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <map>
#include <random>
#include <set>

#include "formats/reading.hpp"

namespace bhat::test {
namespace {

using testing::HasSubstr;

// Everything here is done on records of JSON, so nothing is shared with the checkers.
using Records = std::vector<Json>;
using Objects = std::map<std::string, Json>;

// Returns what the call should have given: its value if it reads or takes, and otherwise its result.
Json perform(const std::string& model, const Json& call, Objects& objects) {
  Json& state = objects[call.value("key", Json()).dump()];
  const std::string op = call["op"];
  const Json& value = call["value"];
  if (model == "mutex")
    return std::exchange(state, op == "acquire").dump() == (op == "acquire" ? "true" : "false")
               ? Json("blocked")
               : Json();
  if (model == "kv") {
    if (op == "read") return state;
    state = (op == "append" && !state.is_null() ? state.get<std::string>() : "") + value.get<std::string>();
    return {};
  }
  if (state.is_null()) state = Json::array();
  if (op == "enqueue" || op == "push") state.insert(op == "push" ? state.begin() : state.end(), value);
  if (model != "set") {
    if (op == "enqueue" || op == "push" || state.empty()) return {};
    Json first = state[0];
    state.erase(0);
    return first;
  }
  if (op == "read") return state;
  auto members = state.get<std::set<int>>();
  const bool answer = op == "add"      ? members.insert(value.get<int>()).second
                      : op == "remove" ? members.erase(value.get<int>()) > 0
                                       : members.contains(value.get<int>());
  state = members;
  return answer;
}

bool gives_its_value(const Json& call) {
  return call["op"] == "read" || call["op"] == "dequeue" || call["op"] == "pop";
}

class AllOrders {
 public:
  AllOrders(std::string model, const Records& calls) : model_(std::move(model)), calls_(calls) {
    for (const Json& call : calls)
      spans_.push_back(
          {call["thread"], call["begin"], call["end"].is_null() ? kNever : call["end"].get<Stamp>()});
  }

  bool holds(unsigned placed = 0, const Objects& objects = {{"null", nullptr}}) {
    if (!failed_.emplace(placed, Json(objects).dump()).second) return false;
    bool finished = true;
    for (std::size_t i = 0; i < calls_.size(); ++i) {
      if ((placed >> i & 1) != 0) continue;
      finished = finished && spans_[i].end == kNever;
      Objects after = objects;
      if (is_first(i, placed) && is_right(calls_[i], after) && holds(placed | 1U << i, after)) return true;
    }
    return finished;
  }

 private:
  struct Span {
    int thread;
    Stamp begin;
    Stamp end;
  };

  [[nodiscard]] bool is_first(std::size_t i, unsigned placed) const {
    for (std::size_t j = 0; j < calls_.size(); ++j) {
      const bool before = spans_[j].end < spans_[i].begin ||
                          (spans_[j].thread == spans_[i].thread && j < i && spans_[j].end != kNever);
      if (before && (placed >> j & 1) == 0) return false;
    }
    return true;
  }

  bool is_right(const Json& call, Objects& objects) const {
    if (model_ == "mutex" && objects["null"].is_null()) objects["null"] = false;
    const Json right = perform(model_, call, objects);
    if (right == "blocked") return false;
    return call["end"].is_null() ||
           (gives_its_value(call) ? call["value"] == right
                                  : !call.contains("result") || call["result"] == right);
  }

  std::string model_;
  const Records& calls_;
  std::vector<Span> spans_;
  std::set<std::pair<unsigned, std::string>> failed_;
};

struct Workload {
  friend std::ostream& operator<<(std::ostream& out, const Workload& workload) {
    return out << workload.name;
  }

  const char* name;
  std::string model;
  std::vector<std::string> ops;
  int values = 0;  ///< 0 for a new one each time.
  std::vector<Algorithm> algorithms{};
  int keys = 0;
};

// A legal run whose calls are then stamped. Faults are calls that take effect at the wrong instant, or not at
// all.
class RandomRun {
 public:
  struct Shape {
    int calls;
    int threads;
    int tick;  ///< Above 1, a thread's calls share stamps.
    int one_fault_in;
    int one_pending_in;
  };

  RandomRun(const Workload& workload, int seed) : workload_(workload), random_(seed) {}

  Records of(const Shape& shape) {
    Records calls;
    std::vector<int> free_from(shape.threads);
    Objects objects{{"null", workload_.model == "mutex" ? Json(false) : Json()}};
    Objects earlier = objects;
    for (int now = 0; std::ssize(calls) < shape.calls; now += below(3)) {
      const bool faulty = shape.one_fault_in > 0 && below(shape.one_fault_in) == 0;
      Objects before = objects;
      Json call = next_call(faulty ? earlier : objects);
      if (call.is_null()) continue;
      if (below(2) == 0) earlier = std::move(before);
      const int thread = below(shape.threads);
      now = std::max(now, free_from[thread]);
      const int begin = std::max(free_from[thread], now - below(2 * shape.threads));
      free_from[thread] = now + below(2 * shape.threads) + 1;
      const bool pending = shape.one_pending_in > 0 && below(shape.one_pending_in) == 0;
      call.update({{"thread", thread},
                   {"begin", begin / shape.tick},
                   {"end", pending ? Json() : Json((free_from[thread] - 1) / shape.tick)}});
      calls.push_back(std::move(call));
    }
    return calls;
  }

  int below(int limit) { return static_cast<int>(random_() % limit); }

 private:
  Json next_call(Objects& objects) {
    const int number = workload_.values > 0 ? 1 + below(workload_.values) : ++made_;
    Json call{{"op", workload_.ops[below(static_cast<int>(workload_.ops.size()))]}};
    call["value"] = workload_.model == "mutex" ? Json()
                    : workload_.model == "kv"
                        ? Json(std::string(1 + number / 3 % 2, static_cast<char>('a' + number % 26)))
                        : Json(number);
    if (workload_.keys > 0) call["key"] = below(workload_.keys);
    const Json given = perform(workload_.model, call, objects);
    if (given == "blocked") return {};
    if (gives_its_value(call))
      call["value"] = given;
    else if (!given.is_null() && (call["op"] == "contains" || below(4) > 0))
      call["result"] = given;
    return call;
  }

  const Workload& workload_;
  std::mt19937 random_;
  int made_ = 0;
};

History read_as(const std::string& model, const Records& calls) {
  const std::string text = Json{{"model", model}}.dump() + Json(calls).dump().substr(1);
  formats::Input input(formats::memory_source(std::string_view(text).substr(0, text.size() - 1)));
  return formats::read_any(input, {}).history;
}

Records witness_of(const Verdict& verdict) { return to_json(verdict)["witness"]["operations"]; }

class EachModel : public testing::TestWithParam<Workload> {};

TEST_P(EachModel, AgreesWithAllOrdersAndItsWitnessesFailAlone) {
  const Workload& workload = GetParam();
  const char* more = std::getenv("BHAT_TRIALS");
  std::map<std::pair<Algorithm, Outcome>, int> seen;
  for (int seed = 0; seed < (more != nullptr ? std::atoi(more) : 2500); ++seed) {
    const int tick = workload.keys > 0 || seed % 3 == 0 ? 1 : 1 + seed % 17;
    const Records calls = RandomRun(workload, seed).of({2 + seed % 11, 2 + seed % 3, tick, 4, seed % 2 * 6});
    const bool holds = AllOrders(workload.model, calls).holds();
    const History history = read_as(workload.model, calls);
    for (const Algorithm algorithm : workload.algorithms) {
      Verdict verdict;
      try {
        verdict = examine(history, {.algorithm = algorithm}).verdict;
      } catch (const Error&) {
        continue;
      }
      ++seen[{algorithm, verdict.outcome()}];
      ASSERT_EQ(verdict.outcome() == Outcome::holds, holds) << name(algorithm) << ", seed " << seed << '\n'
                                                            << to_text(calls);
      if (!holds)
        ASSERT_FALSE(AllOrders(workload.model, witness_of(verdict)).holds())
            << name(algorithm) << ", seed " << seed << draw(verdict);
    }
  }
  EXPECT_EQ(seen.size(), 2 * workload.algorithms.size());
  for (const auto& [key, count] : seen) EXPECT_GT(count, 100) << name(key.first);
}

TEST_P(EachModel, LongRunsHoldOnFineAndCoarseClocks) {
  for (const auto& [tick, one_pending_in] : {std::pair(1, 0), {30, 0}, {1, 500}}) {
    const Records calls = RandomRun(GetParam(), 1).of({2000, 4, tick, 0, one_pending_in});
    EXPECT_EQ(
        headline(examine(read_as(GetParam().model, calls), {.deadline = Deadline(std::chrono::minutes(2))})
                     .verdict),
        "holds")
        << tick;
  }
}

// Brute force cannot reach the sizes at which several equal calls overlap.
TEST_P(EachModel, CrowdedRunsHold) {
  for (int seed = 0; seed < 300; ++seed) {
    const Records calls = RandomRun(GetParam(), seed).of({40, 6, 1 + seed % 3 * 4, 0, seed % 2 * 15});
    ASSERT_EQ(headline(check(read_as(GetParam().model, calls))), "holds") << seed;
  }
}

TEST_P(EachModel, AFaultInALongRunLeavesAShortWitness) {
  int violated = 0;
  for (int seed = 0; seed < 12; ++seed) {
    const Records calls = RandomRun(GetParam(), seed).of({300, 3, seed % 2 == 0 ? 1 : 8, 60, 0});
    const Verdict verdict = check(read_as(GetParam().model, calls));
    if (verdict.outcome() == Outcome::holds) continue;
    ++violated;
    ASSERT_LE(witness_of(verdict).size(), 30) << seed << draw(verdict);
    EXPECT_FALSE(AllOrders(GetParam().model, witness_of(verdict)).holds()) << seed << draw(verdict);
  }
  EXPECT_GT(violated, 1);
}

INSTANTIATE_TEST_SUITE_P(
    Workloads, EachModel,
    testing::Values(
        Workload{"Queue", "queue", {"enqueue", "dequeue"}, 0, {Algorithm::queue, Algorithm::pairing}},
        Workload{"QueueOfRepeats", "queue", {"enqueue", "dequeue"}, 3, {Algorithm::pairing}},
        Workload{"Stack",
                 "stack",
                 {"push", "pop"},
                 0,
                 {Algorithm::stack, Algorithm::all_stacks, Algorithm::search}},
        Workload{"DeepStack",
                 "stack",
                 {"push", "push", "push", "pop", "pop"},
                 0,
                 {Algorithm::stack, Algorithm::all_stacks}},
        Workload{"StackOfRepeats", "stack", {"push", "pop"}, 3, {Algorithm::stack, Algorithm::all_stacks}},
        Workload{"Set", "set", {"add", "remove", "contains"}, 2, {Algorithm::set, Algorithm::search}},
        Workload{"SetThatIsRead", "set", {"add", "add", "remove", "contains", "read"}, 3, {Algorithm::set}},
        Workload{"SetThatGrows", "set", {"add", "add", "read"}, 9, {Algorithm::set}},
        Workload{"Mutex", "mutex", {"acquire", "release"}, 0, {Algorithm::search}},
        Workload{"Kv", "kv", {"read", "read", "append", "append", "write"}, 0, {Algorithm::search}},
        Workload{
            "KvOfRepeats", "kv", {"read", "read", "append", "append", "write"}, 3, {Algorithm::search}, 2}),
    [](const auto& instance) { return instance.param.name; });

Verdict verdict_on(const std::string& model, std::string_view rows) {
  const std::string text = fmt::format("thread,op,value,begin,end,result\n,model,{},,,\n{}", model, rows);
  formats::Input input(formats::memory_source(text));
  return check(formats::read_any(input, {}).history);
}

TEST(Models, EachKindOfFaultHasItsSentence) {
  for (const auto& [model, rows, sentence] : std::vector<std::array<const char*, 3>>{
           {"stack", "0,push,1,1,2,\n0,push,2,3,4,\n1,pop,1,5,6,\n",
            "1 was popped while 2, which had been pushed after it,"},
           {"stack", "0,push,1,1,2,\n1,pop,1,3,4,\n1,pop,1,5,6,\n", "1 was pushed once, but popped twice"},
           {"stack", "0,push,1,3,4,\n1,pop,1,1,2,\n", "1 was popped before it was pushed"},
           {"stack", "1,pop,7,1,2,\n", "7 was popped, but never pushed"},
           {"stack", "0,push,1,1,2,\n1,pop,,3,4,\n", "A pop found the stack empty"},
           {"mutex", "0,lock,,1,2,\n1,lock,,3,4,\n0,unlock,,5,6,\n",
            "Thread 1 acquired the lock while it was held"},
           {"mutex", "0,unlock,,1,2,\n", "Thread 0 released the lock while it was free"},
           {"set", "0,add,1,1,2,true\n1,contains,1,3,4,false\n", "thread 1's contains 1 → false"},
           {"kv", "0,put,a,1,2,\n0,append,b,3,4,\n1,get,a,5,6,\n",
            "Thread 1's get does not show thread 0's append \"b\""}}) {
    EXPECT_THAT(draw(verdict_on(model, rows)), HasSubstr(sentence));
  }
}

TEST(Models, ASetsElementsAreTiedByReadsAndByProgramOrder) {
  EXPECT_EQ(verdict_on("set", "0,add,1,1,9,\n1,add,2,1,9,\n2,read,[1],2,8,\n3,read,[2],2,8,\n").outcome(),
            Outcome::violated);
  EXPECT_EQ(
      verdict_on("set", "0,add,1,1,9,\n0,contains,2,1,9,0\n1,add,2,1,9,\n1,contains,1,1,9,0\n").outcome(),
      Outcome::violated);
  EXPECT_EQ(
      verdict_on("set", "0,add,1,1,9,\n0,contains,2,1,9,0\n1,add,2,1,9,\n1,contains,1,1,9,1\n").outcome(),
      Outcome::holds);
}

TEST(Models, AnAppendThatAPutHidDoesNotStandInForALaterOne) {
  EXPECT_EQ(
      verdict_on("kv", "0,append,a,1,9,\n1,put,p,2,3,\n1,append,a,4,10,\n2,append,b,5,8,\n3,get,pab,11,12,\n")
          .outcome(),
      Outcome::holds);
}

TEST(Models, AppendedTextIsNeverTakenForANumber) {
  EXPECT_EQ(
      verdict_on(
          "kv",
          "0,append,0,1,2,\n0,append,x1,3,4,\n0,get,0x1,5,6,\n0,put,1,7,8,\n0,append,2,9,10,\n0,get,12,11,12,"
          "\n"
          "0,append,.50,13,14,\n0,get,12.50,15,16,\n0,put,a ,17,18,\n0,append,b,19,20,\n0,get,a b,21,22,\n")
          .outcome(),
      Outcome::holds);
  EXPECT_EQ(verdict_on("kv", "0,append,1,1,2,\n0,append,23,3,4,\n0,get,\"[1,23]\",5,6,\n").outcome(),
            Outcome::holds);
  EXPECT_EQ(verdict_on("kv", "0,append,1,1,2,\n0,append,23,3,4,\n0,get,\"[12,3]\",5,6,\n").outcome(),
            Outcome::violated);
}

}  // namespace
}  // namespace bhat::test
