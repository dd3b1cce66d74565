#include "kinds/object_words.hpp"

#include <bhat/text.hpp>

#include <fmt/ranges.h>

namespace bhat::kinds {

std::string why_too_little_succeeded(const Answers& answers, bool is_a_lock) {
  unsigned of_all = 0;
  std::vector<std::string> may_fail;
  for (const auto& [operation, bits] : answers) {
    of_all |= bits;
    if ((bits & kMayFail) != 0) may_fail.push_back(printable(operation));
  }
  if (!may_fail.empty() && (of_all & kSucceeded) == 0)
    return fmt::format(
        "in the workload, every call of {} failed, which its model allows; a pass needs one that succeeds",
        fmt::join(may_fail, " and "));
  return is_a_lock && (of_all & kTookOver) == 0 ? "no thread ever got the lock after another had held it"
                                                : "";
}

}  // namespace bhat::kinds
