#include "formats/text_writer.hpp"

#include <bhat/text.hpp>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "history/builtin_operations.hpp"
#include "history/by_begin.hpp"

namespace bhat::formats {
namespace {

std::string json_string(std::string_view text) {
  return with_steering_escaped(
      nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

std::string part_as_json(const Part& part) {
  const std::string from = part.source == Part::Source::write       ? std::to_string(part.write)
                           : part.source == Part::Source::untouched ? R"("untouched")"
                                                                    : R"("unknown")";
  return fmt::format(R"({{"offset":{},"length":{},"from":{}}})", part.offset, part.length, from);
}

template <class Items, class Show>
std::string json_list(const Items& items, Show show) {
  std::string text;
  for (const auto& item : items) text += (text.empty() ? "" : ",") + show(item);
  return '[' + text + ']';
}

// Text keeps JSON's quotes inside the cell. So it comes back as the text that it was, and a spreadsheet never
// finds a formula at the cell's start.
std::string csv_cell(const std::string& json) {
  if (json.find_first_of("\",") == std::string::npos) return json;
  std::string cell = "\"";
  for (const char c : json) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

}  // namespace

std::string action_as_json(Action action, const Symbols& symbols) {
  return action <= Action::dequeue ? fmt::format("\"{}\"", symbols.name(action))
                                   : json_string(symbols.name(action));
}

Value written_result(const Call& call, BuiltinModel model) {
  const bool refused =
      (call.action() == Action::enqueue || (model == BuiltinModel::stack && call.name() == "push")) &&
      call.value() == kNil;
  if (model == BuiltinModel::set && call.action() != Action::read) return answer_of(call);
  return refused ? kFalse : call.result();
}

std::string value_as_json(Value value, const Symbols& symbols) {
  if (value >= kNil && value <= kTrue) return std::array{"null", "false", "true"}.at(value - kNil);
  if (const auto* text = symbols.find<std::string>(value)) return json_string(*text);
  if (const auto* number = symbols.find<Number>(value))
    return nlohmann::json::accept(number->text) ? number->text : json_string(number->text);
  if (const auto* damage = symbols.find<Damage>(value))
    return R"({"parts":)" + json_list(*damage, part_as_json) + '}';
  const auto item_as_json = [&](Value item) { return value_as_json(item, symbols); };
  if (const auto* list = symbols.find<List>(value)) return json_list(*list, item_as_json);
  if (const auto* exchange = symbols.find<Exchange>(value))
    return json_list(std::array{exchange->value, exchange->result}, item_as_json);
  return std::to_string(value);
}

std::string operation_as_json(const Operation& op, const Symbols& symbols, BuiltinModel model) {
  const Call call(op, symbols);
  const auto unless_nil = [&](std::string_view field, Value value) {
    return value != kNil ? fmt::format(R"(,"{}":{})", field, value_as_json(value, symbols)) : "";
  };
  // Most readers of JSON would round a long fraction.
  const auto stamp = [&](Stamp held) {
    return symbols.stamp_decimals > 0 || symbols.stamps_are_dates ? '"' + symbols.show_stamp(held) + '"'
                                                                  : symbols.show_stamp(held);
  };
  return fmt::format(R"({{"thread":{},"op":{}{},"value":{}{},"begin":{},"end":{}}})",
                     value_as_json(op.thread, symbols), action_as_json(op.action, symbols),
                     unless_nil("key", op.key), value_as_json(call.value(), symbols),
                     unless_nil("result", written_result(call, model)), stamp(op.begin),
                     pending(op) ? "null" : stamp(op.end));
}

void write_json(const History& history, bool as_array, AtomicFile& file) {
  bool first = true;
  const auto write_record = [&](const std::string& record) {
    file.write(std::exchange(first, false) ? (as_array ? "[\n" : "") : (as_array ? ",\n" : "\n"));
    file.write(record);
  };
  if (history.initial != 0 || history.model != BuiltinModel::plain_register) {
    write_record(
        fmt::format(R"({{"model":"{}","initial":{}{}}})", name(history.model),
                    value_as_json(history.initial, history.symbols),
                    history.contract ? R"(,"contract":)" + json_string(to_text(*history.contract)) : ""));
  }
  for (ByBegin rest(history); !rest.empty(); rest.pop())
    write_record(operation_as_json(rest.front(), history.symbols, history.model));
  file.write(!as_array ? "\n" : first ? "[]\n" : "\n]\n");
}

void write_csv(const History& history, AtomicFile& file) {
  const Symbols& symbols = history.symbols;
  const auto cell = [&](Value value) { return csv_cell(value_as_json(value, symbols)); };
  const bool keys = has_keys(history);
  const bool results = history.model == BuiltinModel::queue || history.model == BuiltinModel::stack ||
                       history.model == BuiltinModel::set ||
                       std::ranges::any_of(symbols.entries(), [](const Symbol& symbol) {
                         return std::holds_alternative<Exchange>(symbol);
                       });
  const auto write_row = [&](const std::string& cells, const std::string& result,
                             const std::string& key = "") {
    file.write(cells + (results ? ',' + result : "") + (keys ? ',' + key : "") + '\n');
  };

  write_row("thread,op,value,begin,end", "result", "key");
  if (history.model != BuiltinModel::plain_register)
    write_row(fmt::format(",model,{},,", name(history.model)), "");
  if (history.contract) write_row(fmt::format(",contract,{},,", to_text(*history.contract)), "");
  if (history.initial != 0) write_row(fmt::format(",initial,{},,", cell(history.initial)), "");
  for (ByBegin rest(history); !rest.empty(); rest.pop()) {
    const Operation op = rest.front();
    const Call call(op, symbols);
    write_row(
        fmt::format(
            "{},{},{},{},{}", cell(op.thread),
            op.action <= Action::dequeue ? std::string(call.name()) : csv_cell(json_string(call.name())),
            cell(call.value()), symbols.show_stamp(op.begin), pending(op) ? "" : symbols.show_stamp(op.end)),
        written_result(call, history.model) != kNil ? cell(written_result(call, history.model)) : "",
        op.key != kNil ? cell(op.key) : "");
  }
}

}  // namespace bhat::formats
