#include <bhat/verdict_json.hpp>

#include <nlohmann/json.hpp>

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
    json["operations"].push_back(Json::parse(formats::operation_as_json(op, witness.symbols, witness.model)));
  }
  if (!witness.operations.empty() && witness.operations[0].key != kNil)
    json["key"] = value(witness.operations[0].key);
  if (witness.contract) json["contract"] = to_text(*witness.contract);
  if (witness.culprit) json["culprit"] = *witness.culprit;
  if (witness.possible) {
    Json values = Json::array();
    for (const Value v : witness.possible->values) values.push_back(value(v));
    json["possible"] = {{"count", witness.possible->count}, {"values", values}};
  }
  return json;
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

}  // namespace bhat
