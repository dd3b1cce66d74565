#include <bhat/verdict_json.hpp>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <functional>

#include "formats/text_writer.hpp"

namespace bhat {
namespace {

Json to_json(const Witness& witness) {
  const auto value = [&](Value v) { return Json::parse(formats::value_as_json(v, witness.symbols)); };
  Json json{{"sentence", witness.sentence},
            {"model", name(witness.model)},
            {"initial", value(witness.initial)},
            {"operations", Json::array()}};
  for (const Operation& op : witness.operations) {
    json["operations"].push_back(Json::parse(formats::operation_as_json(op, witness.symbols)));
  }
  if (witness.culprit) json["culprit"] = *witness.culprit;
  if (witness.possible) {
    Json values = Json::array();
    for (const Value v : witness.possible->values) values.push_back(value(v));
    json["possible"] = {{"count", witness.possible->count}, {"values", values}};
  }
  return json;
}

// What has nothing nested in it stands on one line.
void append_json(std::string& text, const Json& json, std::size_t indent) {
  const auto dump = [](const Json& plain) {
    return plain.dump(-1, ' ', false, Json::error_handler_t::replace);
  };
  if (!json.is_structured()) {
    text += dump(json);
    return;
  }
  const bool flat = std::none_of(json.begin(), json.end(), std::mem_fn(&Json::is_structured));
  text += json.is_array() ? '[' : '{';
  for (auto item = json.begin(); item != json.end(); ++item) {
    if (item != json.begin()) text += flat ? ", " : ",";
    if (!flat) text += '\n' + std::string(indent + 2, ' ');
    if (json.is_object()) text += dump(item.key()) + ": ";
    append_json(text, *item, indent + 2);
  }
  if (!flat) text += '\n' + std::string(indent, ' ');
  text += json.is_array() ? ']' : '}';
}

}  // namespace

Json to_json(const Verdict& verdict) {
  Json json{{"verdict", name(verdict.outcome())}};
  if (const Violation* violation = verdict.violation()) {
    json["kind"] = name(violation->kind);
    json["witness"] = to_json(violation->witness);
  }
  if (verdict.outcome() == Outcome::inconclusive) json["reason"] = verdict.reason();
  return json;
}

std::string to_text(const Json& json) {
  std::string text;
  append_json(text, json, 0);
  return text + '\n';
}

}  // namespace bhat
