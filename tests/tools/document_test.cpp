#include "command/reports/document.hpp"

#include <gtest/gtest.h>

#include "support/command.hpp"

namespace bhat::test {
namespace {

TEST(Document, AShellGetsBackTheWordThatWasQuoted) {
  for (const std::string word : {"plain", "a b", "it's", "$(true); `x` \"*\"", ""}) {
    EXPECT_EQ(Command({"sh", "-c", "printf %s " + reports::shell_word(word)}).wait().out, word);
  }
}

TEST(Document, ATableIsAlignedForATerminalAndEscapedForMarkdown) {
  reports::Document document;
  document.table({{"name", "n"}, {"a|*b*\n", "10"}}, "lr");
  document.list("Nothing", {});
  EXPECT_EQ(document.as_text(), "name        n\na|*b*\\x0a  10\n");
  EXPECT_EQ(document.as_markdown(), R"(| name | n |
|---|--:|
| a\|\*b\*\\x0a | 10 |
)");
}

}  // namespace
}  // namespace bhat::test
