#include "formats/json_reader.hpp"

#include <bhat/error.hpp>

#include <simdjson.h>

namespace bhat::formats {
namespace {

using simdjson::dom::element;
using simdjson::dom::object;

static_assert(Input::kPadding >= simdjson::SIMDJSON_PADDING);

element field(object record, std::string_view key) {
  element value;
  if (record[key].get(value) != simdjson::SUCCESS) throw Error("\"{}\" is missing", key);
  return value;
}

std::int64_t integer(object record, std::string_view key) {
  const element value = field(record, key);
  if (!value.is_int64()) throw Error("\"{}\" is {}, not a 64-bit integer", key, simdjson::minify(value));
  return value;
}

Part to_part(object record) {
  Part part{static_cast<std::uint32_t>(integer(record, "offset")),
            static_cast<std::uint32_t>(integer(record, "length"))};
  if (const element from = field(record, "from"); from.is_string()) {
    part.source = std::string_view(from) == "untouched" ? Part::Source::untouched : Part::Source::unknown;
  } else {
    part.source = Part::Source::write;
    part.write = integer(record, "from");
  }
  return part;
}

Value to_value(element value, Symbols& symbols) {
  if (value.is_int64() && std::int64_t(value) >= kLowestInteger) return value;
  if (value.is_null()) return kNil;
  if (value.is_string()) return symbols.intern(std::string(std::string_view(value)));
  if (!value["parts"].is_array())
    throw Error("the value {} is not an integer or a string", simdjson::minify(value));
  Damage damage;
  for (const element part : value["parts"]) damage.push_back(to_part(part));
  return symbols.intern(std::move(damage));
}

Operation to_operation(object record, Symbols& symbols) {
  const std::string_view action = field(record, "op");
  if (action != "read" && action != "write") throw Error(R"("op" is "{}", not read or write)", action);
  const bool returned = record["end"].error() == simdjson::SUCCESS && !record["end"].is_null();
  return {.thread = integer(record, "thread"),
          .action = action == "read" ? Action::read : Action::write,
          .value = action == "read" && !returned ? kNil : to_value(field(record, "value"), symbols),
          .begin = integer(record, "begin"),
          .end = returned ? integer(record, "end") : kNever};
}

}  // namespace

History read_json_lines(Input& input) try {
  History history;
  LaneBuilder lanes;
  simdjson::dom::parser parser;
  while (const auto line = input.take_line()) {
    if (line->find_first_not_of(" \t") == std::string_view::npos) continue;
    const object record = parser.parse(line->data(), line->size(), false);
    if (record.size() == 1 && record["initial"].error() == simdjson::SUCCESS) {
      history.initial = to_value(record["initial"], history.symbols);
    } else {
      lanes.add(to_operation(record, history.symbols));
    }
  }
  history.lanes = std::move(lanes).finish();
  return history;
} catch (const simdjson::simdjson_error& error) {
  throw Error("line {}: not a whole JSON object: {}", input.line(), error.what());
} catch (const Error& error) {
  throw Error("line {}: {}", input.line(), error.what());
}

}  // namespace bhat::formats
