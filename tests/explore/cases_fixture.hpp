// For the subjects whose code the environment chooses: see tests/subjects/case.hpp.
#pragma once

#include "explore/explore_fixture.hpp"

namespace bhat::test {

struct Twins {
  const char* name;
  const char* verdict;  // Of the faulty one.
  const char* evidence;
};

class CasesTest : public ExploreTest {
 protected:
  Json explored_case(const char* name, bool faulty, const Words& arguments) {
    setenv("CASE", name, 1);
    faulty ? setenv("FAULTY", "1", 1) : unsetenv("FAULTY");
    return explored(arguments);
  }

  void expect_replay(const Json& result) {
    const std::string command = result["failure"]["replay"];
    const Json again = bhat({"replay", command.substr(command.rfind(' ') + 1), "--json"}).json();
    EXPECT_EQ(again["witness"], result["witness"]);
    EXPECT_EQ(again["failure"]["trace"], result["failure"]["trace"]);
  }

  /// Each sound form holds, and each faulty one is found and replays.
  void expect_twins(const char* subject, std::span<const Twins> all, Words flags = {}) {
    flags.insert(flags.end(), {own_subject(subject), "--calls", "1"});
    for (const auto& [name, verdict, evidence] : all) {
      SCOPED_TRACE(name);
      const Json sound = explored_case(name, false, flags);
      EXPECT_EQ(verdict_of(sound), "holds") << sentence_of(sound);
      const Json faulty = explored_case(name, true, flags);
      EXPECT_THAT(verdict_of(faulty), testing::StartsWith(verdict)) << sentence_of(faulty);
      EXPECT_THAT(faulty.dump(), HasSubstr(evidence));
      if (faulty.contains("failure")) expect_replay(faulty);
    }
  }

  bool can_build_with(Words command) {
    command.insert(command.begin(), "env");
    command.push_back(folder_.write("empty.cpp", "#include <mutex>\nint main() {}\n"));
    return Command(command, folder_.path()).wait().status == 0;
  }

  static Words approximations_of(const Json& result) {
    Words names;
    for (const Json& one : result["approximations"]) names.push_back(one["name"]);
    return names;
  }
};

}  // namespace bhat::test
