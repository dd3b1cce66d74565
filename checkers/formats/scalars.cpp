#include "formats/scalars.hpp"

#include <bhat/error.hpp>
#include <bhat/history.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "formats/edn.hpp"
#include "formats/json_values.hpp"

namespace bhat::formats {
namespace {

constexpr Wide kExactInDouble = Wide{1} << 53;

// `1.79E+18`, or `1,79E+18` in some locales.
bool has_exponent(std::string_view text) {
  const std::size_t e = text.find_first_not_of("+-0123456789.,");
  return e != 0 && e != std::string_view::npos && (text[e] == 'e' || text[e] == 'E') &&
         parse_integer(text.substr(e + 1));
}

}  // namespace

void refuse_rounded(std::string_view field, std::string_view text) {
  throw Error(
      "{} is {}, which has been rounded, as a spreadsheet or a floating-point column does to long numbers; "
      "export the history again with that column as text",
      field, printable(text));
}

std::string_view trim(std::string_view text) {
  const auto is_graphic = [](char c) { return c > ' ' && c <= '~'; };
  while (text.starts_with(' ') || text.starts_with('\t')) text.remove_prefix(1);
  while (text.ends_with(' ') || text.ends_with('\t')) text.remove_suffix(1);
  if (text.empty() || (is_graphic(text.front()) && is_graphic(text.back()))) return text;
  for (std::size_t before = 0; std::exchange(before, text.size()) != text.size();) {
    for (const std::string_view space : {" ", "\t", "\r", "\xC2\xA0"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::optional<Wide> parse_integer(std::string_view text) {
  if (text.starts_with('\'')) text.remove_prefix(1);
  if (text.size() > 3 && text.starts_with("=\"") && text.ends_with('"'))
    text = text.substr(2, text.size() - 3);
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  std::uint64_t magnitude = 0;
  const bool hex = text.starts_with("0x") || text.starts_with("0X");
  const auto [end, error] =
      std::from_chars(text.data() + (hex ? 2 : 0), text.data() + text.size(), magnitude, hex ? 16 : 10);
  const std::string_view fraction = text.substr(end - text.data());
  // With a point, it has been through a double. Three zeros after it may be thousands.
  const bool whole =
      fraction.empty() || (fraction[0] == '.' && fraction != ".000" && magnitude < kExactInDouble &&
                           fraction.find_first_not_of('0', 1) == std::string_view::npos);
  if (error != std::errc{} || !whole) return std::nullopt;
  return negative ? -Wide{magnitude} : Wide{magnitude};
}

Value integer_value(Wide integer, Symbols& symbols) {
  if (integer >= kLowestInteger && integer <= std::numeric_limits<Value>::max())
    return static_cast<Value>(integer);
  return symbols.intern(Number{fmt::to_string(integer)});
}

Value text_value(std::string_view text, Symbols& symbols) {
  const std::optional<Wide> integer = parse_integer(text);
  return integer && (fmt::to_string(*integer) == text || text.starts_with("0x"))
             ? integer_value(*integer, symbols)
             : symbols.intern(std::string(text));
}

Value exact_text_value(std::string_view text, Symbols& symbols) {
  const std::optional<Wide> integer = parse_integer(text);
  const bool plain =
      integer && *integer >= kLowestInteger && *integer <= kNever && fmt::to_string(*integer) == text;
  return plain ? static_cast<Value>(*integer) : symbols.intern(std::string(text));
}

std::optional<Value> number_value(std::string_view text, Symbols& symbols) {
  if (const auto integer = parse_integer(text)) return integer_value(*integer, symbols);
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(number)) return std::nullopt;
  // Two values that were rounded to one would hide a fault.
  if (std::abs(number) >= static_cast<double>(kExactInDouble)) {
    if (text.find_first_of(".eE") == std::string_view::npos) return symbols.intern(std::string(text));
    refuse_rounded("a value", text);
  }
  return number == std::trunc(number) ? static_cast<Value>(number)
                                      : symbols.intern(Number{fmt::to_string(number)});
}

Value parse_value(std::string_view text, Symbols& symbols) {
  text = trim(text);
  // From 12 digits on, a spreadsheet saves only the first six.
  if (has_exponent(text) && parse_integer(text.substr(text.find_first_of("eE") + 1)) >= 11)
    refuse_rounded("a number", text);
  if (const auto number = number_value(text, symbols)) return *number;
  const std::string lower = lower_case(text);
  if (lower == "nil" || lower == "null") return kNil;
  if (lower == "true" || lower == "false") return lower == "true" ? kTrue : kFalse;
  if (!text.starts_with('"') && !text.starts_with('[') && !text.starts_with('{'))
    return symbols.intern(std::string(text));
  if (is_json(text)) return json_value(text, symbols);
  EdnParser parser(text);
  const Value value = edn_value(parser.parse(), symbols);
  if (!parser.at_end()) throw Error("there is more after the value in {}", printable(text));
  return value;
}

}  // namespace bhat::formats
