#include "explore/litmus.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>
#include <random>

namespace bhat::test {
namespace {

constexpr std::array kMemories{Memory::sc, Memory::tso, Memory::pso, Memory::cxx};

struct Published {
  friend void PrintTo(const Published& one, std::ostream* out) { *out << one.program; }

  const char* name;
  const char* program;
  const char* weak;     // The outcome in question.
  const char* allowed;  // Under sc, tso, pso and c++.
};

// For tso and pso as in the SPARC and x86-TSO literature, and for c++ as in RC11, with the load buffering
// of AArch64.
constexpr std::array<Published, 45> kPublished{{
    {"SB", "Wx1l Ryl | Wy1l Rxl", "0011", "-+++"},
    {"SB_rel_acq", "Wx1r Rya | Wy1r Rxa", "0011", "-+++"},
    {"SB_seq_cst", "Wx1s Rys | Wy1s Rxs", "0011", "----"},
    {"SB_fences", "Wx1l Fs Ryl | Wy1l Fs Rxl", "0011", "----"},
    {"SB_one_fence", "Wx1l Fs Ryl | Wy1l Rxl", "0011", "-+++"},
    {"SB_acq_rel_fences", "Wx1l Fb Ryl | Wy1l Fb Rxl", "0011", "-+++"},
    {"SB_fence_and_seq_cst", "Wx1l Fs Ryl | Wy1s Rxs", "0011", "----"},
    {"SB_seq_cst_stores_only", "Wx1s Rya | Wy1s Rxa", "0011", "---+"},
    {"SB_own_store_forwarded", "Wx1l Rxl Ryl | Wy1l Ryl Rxl", "101011", "-+++"},
    {"MP", "Wx1l Wy1l | Ryl Rxl", "1011", "--++"},
    {"MP_rel_acq", "Wx1l Wy1r | Rya Rxl", "1011", "----"},
    {"MP_release_only", "Wx1l Wy1r | Ryl Rxl", "1011", "---+"},
    {"MP_fences", "Wx1l Fr Wy1l | Ryl Fa Rxl", "1011", "----"},
    {"MP_reader_fence_only", "Wx1l Wy1l | Ryl Fa Rxl", "1011", "--++"},
    {"CoRR", "Wx1l | Rxl Rxl", "1010", "----"},
    {"CoRR_two_readers", "Wx1l | Wx2l | Rxl Rxl | Rxl Rxl", "122120", "----"},
    {"TwoPlusTwoW", "Wx1l Wy2l | Wy1l Wx2l", "11", "--++"},
    {"TwoPlusTwoW_release", "Wx1r Wy2r | Wy1r Wx2r", "11", "---+"},
    {"TwoPlusTwoW_seq_cst", "Wx1s Wy2s | Wy1s Wx2s", "11", "----"},
    {"TwoPlusTwoW_fences", "Wx1l Fs Wy2l | Wy1l Fs Wx2l", "11", "----"},
    {"WRC", "Wx1l | Rxl Wy1l | Ryl Rxl", "11011", "---+"},
    {"WRC_rel_acq", "Wx1l | Rxl Wy1r | Rya Rxl", "11011", "----"},
    {"WRC_fences", "Wx1l | Rxl Fr Wy1l | Ryl Fa Rxl", "11011", "----"},
    {"IRIW", "Wx1l | Wy1l | Rxl Ryl | Ryl Rxl", "101011", "---+"},
    {"IRIW_rel_acq", "Wx1r | Wy1r | Rxa Rya | Rya Rxa", "101011", "---+"},
    {"IRIW_seq_cst", "Wx1s | Wy1s | Rxs Rys | Rys Rxs", "101011", "----"},
    {"IRIW_fences", "Wx1l | Wy1l | Rxl Fs Ryl | Ryl Fs Rxl", "101011", "----"},
    {"ReleaseSequence_through_an_update", "Wx1l Wy1r | Xy2l | Rya Rxl", "12012", "----"},
    {"ReleaseSequence_from_a_fence", "Wx1l Fr Wy1l | Xy2l | Rya Rxl", "12012", "----"},
    {"ReleaseSequence_ends_at_a_store", "Wx1l Wy1r | Ryl Wy2l | Rya Rxl", "12012", "---+"},
    {"ReleaseSequence_ends_at_an_own_store", "Wx1l Wy1r Wy2l | Rya Rxl", "2012", "---+"},
    {"SB_own_release_read_seq_cst", "Wx1r Rxs Rys | Wy1r Rys Rxs", "101011", "-+++"},
    {"MP_seq_cst_data_relaxed_flag", "Wx1s Wy1l | Ryl Rxs", "1011", "---+"},
    {"S_seq_cst_data_relaxed_flag", "Wx2s Wy1l | Ryl Wx1s", "121", "---+"},
    {"IRIW_acquire_then_seq_cst", "Wx1s | Wy1s | Rxa Rys | Rya Rxs", "101011", "---+"},
    {"Z6U", "Wx1s Wy1r | Xy2s Ryl | Wy3s Rxs", "13013", "---+"},
    {"W_RWC_through_release_and_acquire", "Wx1s Wz1r | Rza Rys | Wy1s Rxs", "10011", "----"},
    {"LB", "Rxl Wy1l | Ryl Wx1l", "1111", "---+"},
    {"LB_one_side_ordered", "Rxl Wy1l | Rya Wx1r", "1111", "---+"},
    {"LB_acquire_loads", "Rxa Wy1l | Rya Wx1l", "1111", "----"},
    {"LB_release_stores", "Rxl Wy1r | Ryl Wx1r", "1111", "----"},
    {"LB_fences", "Rxl Fa Wy1l | Ryl Fr Wx1l", "1111", "----"},
    {"LB_past_a_release_store", "Rxl Wz1r Wy1l | Rya Wx1r", "1111", "---+"},
    {"LB_of_exchanges", "Xx2l Xy1l | Rya Xx1r", "101021", "---+"},
    {"LB_three_threads", "Rxl Wy1l | Rya Wz1r | Rza Wx1r", "11111", "---+"},
}};

class Litmus : public testing::TestWithParam<Published> {};

TEST_P(Litmus, GivesThePublishedOutcomes) {
  const auto& [name, program, weak, allowed] = GetParam();
  Outcomes stronger;
  for (const Memory memory : kMemories) {
    const Outcomes outcomes = explore_litmus(program, memory);
    EXPECT_EQ(outcomes.contains(weak), allowed[static_cast<int>(memory)] == '+') << bhat::name(memory);
    EXPECT_TRUE(std::ranges::includes(outcomes, stronger)) << bhat::name(memory);
    stronger = outcomes;
  }
  EXPECT_EQ(stronger, outcomes_by_axioms(program, LoadBuffering::processors));
}

INSTANTIATE_TEST_SUITE_P(All, Litmus, testing::ValuesIn(kPublished),
                         [](const auto& one) { return one.param.name; });

TEST(PlainLitmus, VolatileAccessesAreBufferedStepsAndUnderCxxARace) {
  const std::string program = "wx1 ry | wy1 rx";
  EXPECT_THAT(explore_litmus(program, Memory::sc), testing::ElementsAre("0111", "1011", "1111"));
  EXPECT_THAT(explore_litmus(program, Memory::tso), testing::Contains("0011"));
  EXPECT_THAT(explore_litmus(program, Memory::cxx), testing::ElementsAre("race"));
  EXPECT_THAT(explore_litmus("wx0 ry | wx1", Memory::sc), testing::ElementsAre("000", "010"))
      << "a store that changes nothing is still one";
}

std::string random_program(std::mt19937& random, std::string_view kinds, bool seq_cst) {
  const auto among = [&](std::string_view letters) { return letters[random() % letters.size()]; };
  const auto order = [&](const std::string& letters) { return among(letters + (seq_cst ? "ss" : "")); };
  const std::map<char, std::string> orders{{'W', "llr"}, {'R', "lla"}, {'F', "arb"}, {'X', "larb"}};
  const std::size_t threads = 2 + random() % 2;
  const std::size_t least_steps = 5 - threads;
  std::string program;
  char value = '0';
  for (std::size_t thread = 0; thread < threads; ++thread) {
    for (std::size_t left = least_steps + random() % 2; left > 0; --left) {
      const char kind = among(value < '5' ? kinds : "RF");
      program += kind;
      if (kind != 'F') program += among(threads > 2 ? "xxyyz" : "xy");
      if (kind == 'W' || kind == 'w' || kind == 'X') program += ++value;
      if (kind < 'a') program += order(orders.at(kind));
      program += ' ';
    }
    if (thread + 1 < threads) program += "| ";
  }
  return program;
}

// BHAT_TRIALS asks for a longer run.
int trials(int usual) {
  return std::getenv("BHAT_TRIALS") != nullptr ? std::stoi(std::getenv("BHAT_TRIALS")) : usual;
}

TEST(RandomLitmus, TheCxxModelIsExactlyThatOfTheAxioms) {
  std::mt19937 random(1);
  for (int trial = 0; trial < trials(250); ++trial) {
    const std::string program = random_program(random, trial % 2 == 0 ? "WWRRXF" : "WWWRRRF", trial % 8 != 0);
    ASSERT_EQ(explore_litmus(program, Memory::cxx), outcomes_by_axioms(program, LoadBuffering::processors))
        << program;
  }
}

// Each thread loads, and then stores.
TEST(RandomLitmus, LoadBufferingIsThatOfProcessorsAndBreaksNoOtherAxiom) {
  std::mt19937 random(4);
  int buffered = 0;
  for (int trial = 0; trial < trials(150); ++trial) {
    std::string program = random_program(random, "WWRRRXF", trial % 2 == 0);
    for (std::size_t start = 0; start < program.size();
         start = std::min(program.find("| ", start), program.size()) + 2)
      program.replace(start, program.find(' ', start) - start, random() % 2 == 0 ? "Rxl" : "Ryl");
    const Outcomes outcomes = explore_litmus(program, Memory::cxx);
    EXPECT_THAT(outcomes, testing::IsSupersetOf(outcomes_by_axioms(program, LoadBuffering::processors)))
        << program;
    EXPECT_THAT(outcomes, testing::IsSubsetOf(outcomes_by_axioms(program, LoadBuffering::any))) << program;
    buffered += outcomes != outcomes_by_axioms(program, LoadBuffering::none) ? 1 : 0;
  }
  EXPECT_GT(buffered, 10);
}

TEST(RandomLitmus, EachModelAllowsAllThatTheOneBeforeDoes) {
  std::mt19937 random(2);
  for (int trial = 0; trial < trials(100); ++trial) {
    const std::string program = random_program(random, "WWRRXF", true);
    Outcomes stronger;
    for (const Memory memory : kMemories) {
      const Outcomes outcomes = explore_litmus(program, memory);
      ASSERT_TRUE(std::ranges::includes(outcomes, stronger)) << program << name(memory);
      stronger = outcomes;
    }
  }
}

TEST(RandomLitmus, ReductionChangesNoOutcome) {
  std::mt19937 random(3);
  for (int trial = 0; trial < 60; ++trial) {
    std::string program = random_program(random, trial % 3 == 0 ? "WwRrF" : "WWRRXF", true);
    program = program.substr(0, program.find('|', program.find('|') + 1));
    const Memory memory = kMemories.at(trial % 4);
    ASSERT_EQ(explore_litmus(program, memory, true), explore_litmus(program, memory, false))
        << program << name(memory);
  }
}

// Variables that one thread has to itself, or alone writes, are where steps commute.
TEST(RandomLitmus, ReductionChangesNoOutcomeOfThreeThreadsOrOfTwins) {
  std::mt19937 random(5);
  for (int trial = 0; trial < trials(60); ++trial) {
    std::string program;
    while (std::ranges::count(program, '|') != 2) program = random_program(random, "WWRRRX", trial % 3 == 0);
    const std::string first = program.substr(0, program.find('|'));
    if (trial % 2 == 0) program = fmt::format("{}| {}", program.substr(0, program.rfind('|')), first);
    const Memory memory = kMemories.at(trial / 2 % 4);
    // With no reduction, c++ has too many schedules.
    const Outcomes expected = memory == Memory::cxx ? outcomes_by_axioms(program, LoadBuffering::processors)
                                                    : explore_litmus(program, memory, false);
    ASSERT_EQ(explore_litmus(program, memory), expected) << program << name(memory);
  }
}

// In the notation of tests/subjects/node_litmus.cpp.
Outcomes explore_nodes(const std::string& program, Memory memory, bool reduce = true) {
  return explore_litmus(program, memory, reduce, "node_litmus.cpp");
}

// Until the last access, it seems that no read of the node need be remembered.
TEST(NodeLitmus, AnEarlierReadRacesWithAWriteThatOnlyALaterStoreLeadsTo) {
  const Outcomes race{"race"};
  for (const std::string read : {"r", "R"}) {
    EXPECT_EQ(explore_nodes("N Po Ll w | Go " + read + " Sl", Memory::cxx), race);
    EXPECT_NE(explore_nodes("N Po Lo w | Go " + read + " So", Memory::cxx), race);
  }
  EXPECT_EQ(explore_nodes("N Po Ll W | Go r Sl", Memory::cxx), race);
  EXPECT_EQ(explore_nodes("N Po Ll r | Go W Sl", Memory::cxx), race);
  EXPECT_EQ(explore_nodes("N Po Ll Tl | Go r Sl", Memory::cxx), race);
  EXPECT_NE(explore_nodes("N Po Ll W | Go R Sl", Memory::cxx), race);
}

TEST(RandomLitmus, ReductionChangesNoVerdictOrOutcomeOnNodesInTheHeap) {
  std::mt19937 random(6);
  const auto among = [&](std::initializer_list<const char*> steps) {
    return std::string(std::data(steps)[random() % steps.size()]) + ' ';
  };
  const auto use = [&] { return among({"r", "r", "R", "R", "W", "w", ""}); };
  const auto is_a_fault = [](const Outcomes& outcomes) {
    return outcomes.contains("race") || outcomes.contains("crash");
  };
  int faulty = 0;
  const int all = trials(120);
  for (int trial = 0; trial < all; ++trial) {
    std::string program = "N " + use();
    program += among({"Po", "Po", "Po", "Pl"});
    program += among({"Lo", "Lo", "Ll", ""});
    program += random() % 2 == 0 ? use() : among({"To", "Tl N Po", "N Po", "To N w"});
    program += "| " + among({"Go", "Go", "Go", "Gl"});
    program += use();
    program += among({"So", "So", "Sl", "N Po", "To"});
    if (trial % 3 == 0) program += "| " + among({"Lo Go r", "Ll Go w", "Go R", "Lo To", "N Po"});
    const Memory memory = trial % 2 == 0 ? Memory::cxx : kMemories.at(trial / 2 % 3);
    const Outcomes reduced = explore_nodes(program, memory);
    const Outcomes whole = explore_nodes(program, memory, false);
    // With two faults, either may be met first.
    if (!is_a_fault(reduced) || !is_a_fault(whole)) ASSERT_EQ(reduced, whole) << program << name(memory);
    faulty += is_a_fault(whole) ? 1 : 0;
  }
  EXPECT_THAT(faulty, testing::AllOf(testing::Gt(all / 5), testing::Lt(all * 4 / 5)));
}

}  // namespace
}  // namespace bhat::test
