#include <bhat/error.hpp>
#include <bhat/setting.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace bhat {
namespace {

template <class Enum>
Enum parse(std::string_view text, std::span<const std::string_view> names, std::string_view what) {
  const auto found = std::ranges::find(names, text);
  if (found == names.end())
    throw Error("there is no {} \"{}\"; there are: {}", what, text, fmt::join(names, ", "));
  return static_cast<Enum>(found - names.begin());
}

}  // namespace

Stress parse_stress(std::string_view text) { return parse<Stress>(text, kStressNames, "stressor"); }
Pressure parse_pressure(std::string_view text) { return parse<Pressure>(text, kPressureNames, "pressure"); }

}  // namespace bhat
