// The machine code of a burst is part of the contract: a fence between its operations would hide reorderings.
#include <gmock/gmock.h>

#include <algorithm>
#include <map>
#include <regex>
#include <set>
#include <sstream>

#include "support/command.hpp"

namespace bhat::test {
namespace {

using Function = std::map<std::uint64_t, std::string>;  // Instructions by address.

std::vector<Function> burst_functions(const char* library) {
  std::vector<Function> functions;
  std::istringstream listing(
      Command({BHAT_OBJDUMP, "--disassemble", "--demangle", "--no-show-raw-insn", library}).wait().out);
  bool wanted = false;
  for (std::string line; std::getline(listing, line);) {
    if (line.ends_with(">:")) {
      wanted = line.find("_burst<") != std::string::npos;
      if (wanted) functions.emplace_back();
    } else if (const std::size_t tab = line.find(":\t"); wanted && tab != std::string::npos) {
      functions.back()[std::stoull(line, nullptr, 16)] = line.substr(tab + 2, line.find('<') - tab - 2);
    }
  }
  return functions;
}

bool in_a_loop(const Function& function, std::uint64_t start) {
  static const std::regex jump(R"((j\w+|b|b\.\w+|[ct]bn?z)\s.*?([0-9a-f]+) $)");
  static const std::regex no_way_on(R"((jmp|b|ret)(\s.*)?)");
  std::set<std::uint64_t> reached;
  for (std::vector<std::uint64_t> todo{start}; !todo.empty();) {
    const auto at = function.find(todo.back());
    todo.pop_back();
    const auto reach = [&](std::uint64_t address) {
      if (function.contains(address) && reached.insert(address).second) todo.push_back(address);
    };
    if (std::smatch match; std::regex_match(at->second, match, jump))
      reach(std::stoull(match[2], nullptr, 16));
    if (!std::regex_match(at->second, no_way_on) && std::next(at) != function.end())
      reach(std::next(at)->first);
  }
  return reached.contains(start);
}

struct Barriers {
  int inside = 0;
  int outside = 0;
};

Barriers barriers_of(const Function& function) {
  static const std::regex barrier(
      R"(([lms]fence|lock|xchg.*\(|call|rdtsc|syscall|cpuid|jmp +\*|dmb|dsb|isb|blr?\s|br\s|svc).*)");
  Barriers barriers;
  for (const auto& [address, instruction] : function) {
    if (std::regex_match(instruction, barrier))
      ++(in_a_loop(function, address) ? barriers.inside : barriers.outside);
  }
  return barriers;
}

TEST(BurstAssembly, HasNoFenceLockOrCallBetweenOperations) {
  std::vector<Function> functions = burst_functions(BHAT_PLAIN_PROBE);
  std::ranges::copy(burst_functions(BHAT_PLAIN_QUEUE_PROBE), std::back_inserter(functions));
  ASSERT_EQ(functions.size(), 40);
  for (const Function& function : functions) {
    EXPECT_EQ(barriers_of(function).inside, 0) << testing::PrintToString(function);
    EXPECT_GE(barriers_of(function).outside, 4) << "the stamps have theirs";
  }
}

TEST(BurstAssembly, WouldShowAFence) {
  const std::vector<Function> functions = burst_functions(BHAT_FENCED_PROBE);
  ASSERT_EQ(functions.size(), 20);
  for (const Function& function : functions) EXPECT_GE(barriers_of(function).inside, 1);
}

}  // namespace
}  // namespace bhat::test
