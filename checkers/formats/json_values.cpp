#include "formats/json_values.hpp"

#include <bhat/error.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <simdjson.h>

#include <algorithm>

#include "formats/scalars.hpp"

namespace bhat::formats {
namespace {

using simdjson::dom::element;

// It lasts until the next is parsed.
simdjson::simdjson_result<element> parse_json(std::string_view text) {
  thread_local simdjson::dom::parser parser;
  return parser.parse(text.data(), text.size());
}

element parsed_json(std::string_view text) {
  element value;
  const simdjson::error_code error = parse_json(text).get(value);
  if (error == simdjson::MEMALLOC) throw std::bad_alloc();
  if (error == simdjson::NUMBER_ERROR) throw Error("a number is malformed, or does not fit in 64 bits");
  if (error != simdjson::SUCCESS)
    throw Error("{} is not JSON: {}", printable(text), simdjson::error_message(error));
  return value;
}

Damage to_damage(simdjson::dom::array parts) try {
  Damage damage;
  for (const element part : parts) {
    const element from = part["from"];
    const Part::Source source = !from.is_string()                       ? Part::Source::write
                                : std::string_view(from) == "untouched" ? Part::Source::untouched
                                                                        : Part::Source::unknown;
    damage.push_back({static_cast<std::uint32_t>(std::uint64_t(part["offset"])),
                      static_cast<std::uint32_t>(std::uint64_t(part["length"])), source,
                      from.is_string() ? 0 : std::max(kLowestInteger, std::int64_t(from))});
  }
  return damage;
} catch (const simdjson::simdjson_error&) {
  throw Error("each of a damaged value's parts has an offset, a length, and where it is from");
}

Value to_value(element value, Symbols& symbols, bool opaque) {
  if (value.is_int64()) return integer_value(std::int64_t(value), symbols);
  if (value.is_null()) return kNil;
  if (value.is_bool()) return bool(value) ? kTrue : kFalse;
  if (value.is_string()) return text_value(value, symbols);
  if (value.is_uint64()) return integer_value(std::uint64_t(value), symbols);
  if (value.is_double()) return number_value(fmt::format("{:#}", double(value)), symbols).value();
  if (value["parts"].is_array()) return symbols.intern(to_damage(value["parts"]));
  if (value.is_object()) {
    if (!opaque)
      throw Error("a value is a number, a string, null or a list, not {}",
                  printable(simdjson::minify(value)));
    std::vector<std::string> members;
    for (const auto [name, member] : simdjson::dom::object(value))
      members.push_back(fmt::format("{} {}", name, simdjson::minify(member)));
    std::ranges::sort(members);
    return symbols.intern(fmt::format("{{{}}}", fmt::join(members, " ")));
  }
  List items;
  for (const element item : simdjson::dom::array(value)) items.push_back(to_value(item, symbols, opaque));
  return symbols.intern(std::move(items));
}

}  // namespace

bool is_json(std::string_view text) { return parse_json(text).error() == simdjson::SUCCESS; }

Value json_value(std::string_view text, Symbols& symbols, bool opaque) {
  return text == "false" ? kFalse : to_value(parsed_json(text), symbols, opaque);
}

std::string json_string_text(std::string_view quoted) {
  const element value = parsed_json(quoted);
  if (!value.is_string()) throw Error("{} is not a string", printable(quoted));
  return std::string(std::string_view(value));
}

}  // namespace bhat::formats
