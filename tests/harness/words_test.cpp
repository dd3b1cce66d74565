#include <bhat/compile.hpp>
#include <bhat/error.hpp>

#include <gmock/gmock.h>

#include <random>

#include "loading/command_words.hpp"

namespace bhat::test {
namespace {

using testing::ElementsAre;

TEST(Words, FlagsSplitAtSpacesOutsideQuotes) {
  EXPECT_THAT(split_words(R"(  -O3 -I"my dir" '-DX="$y"' a\ b '' )"),
              ElementsAre("-O3", "-Imy dir", "-DX=\"$y\"", "a b", ""));
  EXPECT_THROW(split_words("-I'open"), Error);
}

TEST(Words, AnyWordsComeBackFromBeingEscaped) {
  std::mt19937 random(1);
  for (int i = 0; i < 2000; ++i) {
    loading::Words words(random() % 4);
    std::string line;
    for (std::string& word : words) {
      for (auto length = 1 + random() % 5; length > 0; --length) {
        word += "a '\"\\$\t"[random() % 7];
        line += {'\\', word.back()};
      }
      line += ' ';
    }
    ASSERT_EQ(split_words(line), words) << line;
  }
}

TEST(Words, DependencyListsGiveBackOddFileNames) {
  EXPECT_THAT(loading::parse_make_rule("object: a\\ b.cpp \\\n /x/$$y\\#.h c:d.h\n\nc:d.h:\n"),
              ElementsAre("a b.cpp", "/x/$y#.h", "c:d.h"));
  EXPECT_THAT(loading::parse_linker_rule("out: \\\n  /my libs/a.a \\\n  b.o\n\n/my libs/a.a:\n"),
              ElementsAre("/my libs/a.a", "b.o"));
  EXPECT_THAT(loading::values_of({"-I", "a", "-O2", "-Ib"}, "-I"), ElementsAre("a", "b"));
}

}  // namespace
}  // namespace bhat::test
