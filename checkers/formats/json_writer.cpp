#include "formats/json_writer.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "history/by_begin.hpp"

namespace bhat::formats {
namespace {

std::string part_as_json(const Part& part) {
  const std::string from = part.source == Part::Source::write       ? std::to_string(part.write)
                           : part.source == Part::Source::untouched ? R"("untouched")"
                                                                    : R"("unknown")";
  return fmt::format(R"({{"offset":{},"length":{},"from":{}}})", part.offset, part.length, from);
}

}  // namespace

std::string value_as_json(Value value, const Symbols& symbols) {
  if (value == kNil) return "null";
  if (const auto* text = symbols.find<std::string>(value)) {
    return nlohmann::json(*text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  }
  if (const auto* damage = symbols.find<Damage>(value)) {
    std::vector<std::string> parts;
    for (const Part& part : *damage) parts.push_back(part_as_json(part));
    return fmt::format(R"({{"parts":[{}]}})", fmt::join(parts, ","));
  }
  return std::to_string(value);
}

std::string operation_as_json(const Operation& op, const Symbols& symbols) {
  return fmt::format(R"({{"thread":{},"op":"{}","value":{},"begin":{},"end":{}}})", op.thread,
                     name(op.action), value_as_json(op.value, symbols), op.begin,
                     pending(op) ? "null" : std::to_string(op.end));
}

void write_json_lines(const History& history, AtomicFile& file) {
  if (history.initial != 0) {
    file.write(fmt::format("{{\"initial\":{}}}\n", value_as_json(history.initial, history.symbols)));
  }
  for (ByBegin rest(history); !rest.empty(); rest.pop()) {
    file.write(operation_as_json(rest.front(), history.symbols) + '\n');
  }
}

}  // namespace bhat::formats
