#include <bhat/files.hpp>
#include <bhat/internal/campaign/config.hpp>

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include "support/scratch.hpp"

namespace bhat::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr std::array<std::string_view, 3> kKnown{"four-slot", "seqlock", "two-slot"};

campaign::Config parsed(std::string_view text) { return campaign::parse_config(text, "night.toml", kKnown); }

std::string refusal_of(std::string_view text) {
  return error_of([&] { parsed(text); });
}

TEST(Config, ASampleOfEachVersionReadsWhole) {
  const campaign::Config config =
      campaign::read_config(source_dir() / "tests/samples/config-v1.toml", kKnown);
  EXPECT_EQ(config.name, "every key");
  EXPECT_EQ(config.time, Seconds{5400});
  EXPECT_EQ(config.cell_time, Seconds{90});
  EXPECT_EQ(config.max_histories, 2 << 20);
  EXPECT_EQ(config.jobs, 4);
  EXPECT_EQ(config.bench.share, 0.1);
  EXPECT_EQ(config.bench.repetitions, 12);
  EXPECT_THAT(config.bench.placements, ElementsAre("shared-l3"));
  ASSERT_EQ(config.entries.size(), 3);

  const campaign::Entry& plain = config.entries[0];
  EXPECT_THAT(plain.options.payloads, ElementsAre(64, 1024));
  EXPECT_TRUE(plain.each_placement && plain.bench && !plain.own_payloads);
  const campaign::Entry& planted = config.entries[1];
  EXPECT_EQ(planted.expect, "torn");
  EXPECT_THAT(planted.options.stresses, ElementsAre(Stress::laps, Stress::stalls));
  EXPECT_THAT(planted.placements, ElementsAre("smt-siblings", "other-cache"));
  EXPECT_FALSE(planted.each_placement);
  const campaign::Entry& own = config.entries[2];
  EXPECT_EQ(own.subject, source_dir() / "tests/subjects/plain_probe.cpp") << "paths start from the config";
  EXPECT_EQ(own.label, "mine");
  EXPECT_THAT(own.build.cxxflags, ElementsAre("-O3", "-DA=b c", "-I", "my headers"));
  EXPECT_THAT(own.options.readers, ElementsAre(1));
  EXPECT_EQ(own.options.hang_timeout, Seconds{10});
}

TEST(Config, AMisspeltKeyOrValueIsRefusedWithItsLineAndTheNearestName) {
  const std::string start = "time = 5\n[[subject]]\nname = \"seqlock\"\n";
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"\ntiem = 5", R"(night.toml:2: there is no key "tiem"; did you mean "time"?)"},
           {"[[subjects]]", R"(:1: there is no key "subjects"; did you mean "subject"?)"},
           {start + "payload = 8", R"(:4: there is no key "payload"; did you mean "payloads"?)"},
           {start + "stressors = [\n'laps',\n'Stall']",
            R"(:6: there is no stressor "Stall"; did you mean "stalls"?)"},
           {start + "expect = 'tron'", R"(:4: there is no verdict "tron"; did you mean "torn"?)"},
           {start + "placements = ['same_cpu']", R"(did you mean "same-cpu"?)"},
           {start + "[[subject]]\nname = 'fourslot'",
            R"(:5: there is no built-in subject "fourslot"; did you mean "four-slot"?)"},
           {start + "[bench]\nrepetition = 3",
            R"(:5: there is no key "repetition"; did you mean "repetitions"?)"},
           {start + "readers = [1, 64]", R"(:4: "64" is not a whole number from 1 to 63)"},
           {start + "payloads = []", ":4: this list is empty"},
           {start + "bench = 'yes'", ":4: true or false is needed"},
           {start + "file = 'a.cpp'", ":4: a subject has a name or a file, not both"},
           {start + "[[subject]]\nfile = 'nowhere.cpp'", ":5: there is no file"},
           {start + "[[subject]]\nname = 'mine.cpp'", R"(write file = "mine.cpp")"},
           {start + "[[subject]]\n", ":4: this subject needs"},
           {start + "[bench]", ":4: no subject has bench = true"},
           {"[subject]\nname = 'seqlock'", ":1: each subject is a table that starts with [[subject]]"},
           {"time = 5", "it has no [[subject]]"},
           {"time = 5m", "night.toml:1: "},
           {"novelty = 1\nversion = 2", ":2: its version is 2, and this bhat reads 1"}}) {
    EXPECT_THAT(refusal_of(text), HasSubstr(message)) << text;
  }
}

TEST(Config, ItReadsTheSameHoweverItWasSaved) {
  const std::string text = "time = 5\n[[subject]]\nname = 'seqlock'\n";
  std::string windows = "\xFF\xFE";
  for (const char c : text) windows += c == '\n' ? std::string("\r\0\n\0", 4) : std::string{c, '\0'};
  Scratch folder;
  for (const std::string& bytes : {windows, "\xEF\xBB\xBF" + text})
    EXPECT_EQ(campaign::read_config(folder.write("a.toml", bytes), kKnown).digest, parsed(text).digest);
  EXPECT_THAT(
      error_of([&] { campaign::read_config(folder.write("b.toml", std::string(2 << 20, '#')), kKnown); }),
      HasSubstr("b.toml: it is longer than the limit"));
}

TEST(Config, NoSlipInAKeyPassesUnnoticed) {
  const fs::path file = source_dir() / "tests/samples/config-v1.toml";
  const std::string text = read_file(file);
  EXPECT_TRUE(rc::check([&] {
    const std::size_t equals =
        text.find(" = ", *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, text.rfind(" = "))));
    const std::size_t line = text.rfind('\n', equals) + 1;
    std::string slipped = text;
    slipped.insert(*rc::gen::inRange(line, equals + 1), 1, *rc::gen::inRange('a', 'z'));
    const std::string place =
        fmt::format(".toml:{}: ", 1 + std::count(text.data(), text.data() + line, '\n'));
    const std::string message = error_of([&] { campaign::parse_config(slipped, file, kKnown); });
    RC_ASSERT(message.find(place) != std::string::npos);
    RC_ASSERT(message.find("did you mean \"" + text.substr(line, equals - line)) != std::string::npos);
  }));
}

}  // namespace
}  // namespace bhat::test
