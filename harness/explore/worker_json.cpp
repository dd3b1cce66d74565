#include "explore/worker_json.hpp"

#include <nlohmann/json.hpp>

#include <bit>

#include "explore/report/counterexample_json.hpp"

namespace bhat::exploration {
namespace {

std::uintptr_t number_of(const void* address) { return std::bit_cast<std::uintptr_t>(address); }
void* address_in(const Json& number) { return std::bit_cast<void*>(number.get<std::uintptr_t>()); }

}  // namespace

Json to_json(const Finding& finding, const SubjectKind& kind) {
  Json json{{"exhausted", finding.exhausted}, {"doubt", finding.doubt},         {"states", finding.states},
            {"outcomes", finding.outcomes},   {"walks", finding.walks},         {"seconds", finding.seconds},
            {"most_steps", Json::object()},   {"approximations", Json::array()}};
  for (const auto& [role, most] : finding.most_steps) json["most_steps"][role] = most ? Json(*most) : Json();
  for (const auto& [approximation, pc] : finding.approximations)
    json["approximations"].push_back({approximation, number_of(pc)});
  if (finding.unmodelled) json["unmodelled"] = {finding.unmodelled->what, number_of(finding.unmodelled->pc)};
  if (const std::optional<Counterexample>& example = finding.counterexample)
    json["counterexample"] = {to_json(*example, kind), example->kind, example->race_of_accesses};
  return json;
}

Finding finding_from_json(const Json& json) {
  Finding finding;
  json["exhausted"].get_to(finding.exhausted);
  json["doubt"].get_to(finding.doubt);
  json["states"].get_to(finding.states);
  json["outcomes"].get_to(finding.outcomes);
  json["walks"].get_to(finding.walks);
  json["seconds"].get_to(finding.seconds);
  for (const auto& [role, most] : json["most_steps"].items())
    finding.most_steps[role] = most.is_null() ? std::nullopt : std::optional(most.get<int>());
  for (const Json& one : json["approximations"]) finding.approximations.emplace(one[0], address_in(one[1]));
  if (json.contains("unmodelled"))
    finding.unmodelled = {json["unmodelled"][0], address_in(json["unmodelled"][1])};
  if (json.contains("counterexample")) {
    Counterexample& example =
        finding.counterexample.emplace(counterexample_from_json(json["counterexample"][0]));
    json["counterexample"][1].get_to(example.kind);
    json["counterexample"][2].get_to(example.race_of_accesses);
  }
  return finding;
}

Json to_json(const Met& met) {
  Json json{{"frees", met.frees}, {"answers", met.answers},       {"results", met.results},
            {"doubt", met.doubt}, {"conditions", met.conditions}, {"sites", Json::array()}};
  for (const auto& [pc, act, order, fixed] : met.sites)
    json["sites"].push_back({number_of(pc), act, order, fixed});
  if (met.leak) json["leak"] = {met.leak->range.size, number_of(met.leak->pc)};
  return json;
}

Met met_from_json(const Json& json) {
  Met met{.frees = json["frees"],
          .answers = json["answers"],
          .doubt = json["doubt"],
          .conditions = json["conditions"]};
  for (const auto& [operation, bits] : json["results"].items()) met.results[operation] = bits;
  for (const Json& site : json["sites"]) met.sites.insert({address_in(site[0]), site[1], site[2], site[3]});
  if (json.contains("leak")) met.leak = {{nullptr, json["leak"][0]}, address_in(json["leak"][1])};
  return met;
}

}  // namespace bhat::exploration
