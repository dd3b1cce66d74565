#pragma once

#include <bhat/explore.hpp>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "support/command.hpp"

namespace bhat::test {

using testing::HasSubstr;

inline std::string own_subject(const char* name) { return source_dir() / "tests/subjects" / name; }

class ExploreTest : public testing::Test {
 protected:
  Finished bhat(Words arguments) {
    arguments.insert(arguments.begin(), {"env", "BHAT_CACHE=" BHAT_TEST_CACHE, BHAT_COMMAND});
    return Command(arguments, folder_.path()).wait();
  }

  /// Throws if the command refuses.
  Json explored(Words arguments) {
    arguments.insert(arguments.begin(), {"explore", "--json"});
    const Finished finished = bhat(arguments);
    if (finished.status == 2) throw Error("{}", finished.err);
    Json result = finished.json();
    EXPECT_EQ(finished.status, result["verdict"] == "holds" ? 0 : result["verdict"] == "violated" ? 1 : 3);
    return result;
  }

  /// `holds`, `torn under tso`, or `inconclusive: why`.
  static std::string verdict_of(const Json& result) {
    if (result.contains("reason")) return "inconclusive: " + result["reason"].get<std::string>();
    if (!result.contains("kind")) return result["verdict"];
    return fmt::format("{} under {}", result["kind"].get<std::string>(),
                       result["failure"]["memory"].get<std::string>());
  }

  static std::string sentence_of(const Json& result) {
    return result.value("witness", Json::object()).value("sentence", verdict_of(result));
  }

  Scratch folder_;
};

}  // namespace bhat::test
