#include "kinds/object_words.hpp"

#include <bhat/text.hpp>

#include <fmt/ranges.h>

namespace bhat::kinds {

std::string why_nothing_succeeded(const Answers& answers) {
  constexpr unsigned kFailures = kMayFail | bit_of(Answer::falsehood) | bit_of(Answer::nil);
  std::vector<std::string> failing;
  for (const auto& [operation, bits] : answers) {
    if ((bits & kMayFail) == 0) continue;
    if ((bits & ~kFailures) != 0) return "";
    failing.push_back(printable(operation));
  }
  if (failing.empty()) return "";
  return fmt::format("every call of {} failed, which its model allows; a pass needs one that succeeds",
                     fmt::join(failing, " and "));
}

}  // namespace bhat::kinds
