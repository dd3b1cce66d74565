#include "explore/report/counterexample_json.hpp"

#include <bhat/quantities.hpp>
#include <bhat/text.hpp>

#include <nlohmann/json.hpp>

namespace bhat::exploration {

Json to_json(const Counterexample& example, const SubjectKind& kind) {
  Json json{{"memory", name(example.rules.memory)},
            {"bounds", kind.describe(example.script)},
            {"payload", example.script.payload},
            {"variant", example.script.variant},
            {"lengths", example.script.lengths},
            {"writers", example.script.writers},
            {"reduce", example.rules.reduce},
            {"races", name(example.rules.races)},
            {"moves", Json::array()},
            {"sharing", Json::array()}};
  // The thread, then 4 if it is a flush, then 8 times the way.
  for (const auto& [thread, flush, way] : example.schedule)
    json["moves"].push_back(thread + (flush ? kThreads : 0) + 2 * kThreads * way);
  for (const auto& [place, size, use] : example.sharing) {
    for (const std::size_t number : {place, size, static_cast<std::size_t>(use)})
      json["sharing"].push_back(number);
  }
  for (const auto& [thread, place, value] : example.rules.late_values)
    json["late_values"].push_back({{"thread", thread},
                                   {"place", place},
                                   {"low", std::to_string(value.words[0])},
                                   {"high", std::to_string(value.words[1])},
                                   {"pointers", value.pointers}});
  return json;
}

Counterexample counterexample_from_json(const Json& failure) {
  Counterexample example{
      {failure.at("payload"), failure.at("variant"), failure.at("lengths"), failure.value("writers", 1)},
      {parse_name<Memory>(failure.at("memory").get<std::string>(), kMemoryNames, "memory model"),
       failure.at("reduce"),
       parse_name<Races>(failure.value("races", "report"), kRacesNames, "treatment of races")}};
  for (const int move : failure.at("moves"))
    example.schedule.push_back({move % kThreads, (move & kThreads) != 0, move / (2 * kThreads)});
  const std::vector<std::size_t> numbers = failure.at("sharing");
  for (std::size_t at = 0; at + 2 < numbers.size(); at += 3)
    example.sharing.insert({numbers[at], numbers[at + 1],
                            static_cast<Sharing::Use>(std::clamp<std::size_t>(
                                numbers[at + 2], 1, std::size_t(Sharing::Use::variable)))});
  for (const Json& late : failure.value("late_values", Json::array())) {
    const auto word = [&](const char* key) {
      return parse_whole(late.at(key).get<std::string>(), 0, UINT64_MAX);
    };
    example.rules.late_values.insert(
        {late.at("thread"), late.at("place"), {{word("low"), word("high")}, late.at("pointers")}});
  }
  return example;
}

}  // namespace bhat::exploration
