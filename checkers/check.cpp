#include <bhat/check.hpp>
#include <bhat/error.hpp>

#include "linear/linear.hpp"

namespace bhat {

std::string_view name(Spec spec) {
  constexpr std::array kNames{"atomic", "regular", "monotonic"};
  return kNames.at(static_cast<std::size_t>(spec));
}

Verdict check(const History& history, Spec spec) {
  if (auto verdict = linear::check(history, spec)) return *verdict;
  throw Error("the b̂ check needs one writer, whose values differ from each other and from the initial one");
}

}  // namespace bhat
