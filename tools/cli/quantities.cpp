#include "cli/quantities.hpp"

#include <bhat/error.hpp>

#include <charconv>
#include <map>

namespace bhat::cli {

Seconds parse_duration(std::string_view text) {
  constexpr double kLongest = 366 * 86400.0;
  static const std::map<std::string_view, double> units{{"us", 1e-6}, {"ms", 1e-3}, {"s", 1},    {"m", 60},
                                                        {"min", 60},  {"h", 3600},  {"d", 86400}};
  double seconds = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const bool first = rest.size() == text.size();
    double amount = -1;
    rest.remove_prefix(
        std::from_chars(rest.data(), rest.data() + rest.size(), amount, std::chars_format::fixed).ptr -
        rest.data());
    const std::string_view unit = rest.substr(0, rest.find_first_of("0123456789"));
    rest.remove_prefix(unit.size());
    const auto found = units.find(unit.empty() && first ? "s" : unit);
    if (!(amount >= 0) || found == units.end())
      throw Error("\"{}\" is not a time such as 500ms, 10s, 5m or 1h30m", text);
    seconds += amount * found->second;
  }
  if (!(seconds > 0 && seconds <= kLongest))
    throw Error("\"{}\" is not a time above zero and up to a year", text);
  return Seconds{seconds};
}

std::uint64_t parse_whole(std::string_view text, std::uint64_t least, std::uint64_t most) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size() || number < least || number > most) {
    throw Error("\"{}\" is not a whole number from {} to {}", text, least, most);
  }
  return number;
}

}  // namespace bhat::cli
