#include <bhat/explore.hpp>
#include <bhat/result_json.hpp>
#include <bhat/result_text.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <set>

namespace bhat {
namespace {

std::string text_at(const Json& json, const char* key, std::size_t most = 400) {
  return printable(json.at(key).get<std::string>(), most);
}

std::string steps_text(const Json& report) {
  const Json& failure = report["failure"];
  const auto alone = [&](const char* key, const char* when) {
    return failure.contains(key) ? fmt::format("  {}, alone: {}\n\n", when, text_at(failure, key)) : "";
  };
  return fmt::format(
      "\n  {}\n\n{}{}\n{}", text_at(report["witness"], "sentence", 800), alone("opening", "First"),
      draw(steps_from_json(trace_to_show(failure)), failure["threads"]), alone("drain", "Last"));
}

// Those that no other takes in.
std::string largest_bounds(const Json& exhausted) {
  std::vector<std::string> bounds;
  for (const Json& one : exhausted) {
    const auto takes_it_in = [&](const Json& other) {
      const std::vector<int> small = one.at("lengths");
      const std::vector<int> large = other.at("lengths");
      return one.value("writers", 1) == other.value("writers", 1) && &one != &other &&
             (one.contains("only_from_new") || !other.contains("only_from_new")) &&
             (small != large || one["bounds"] != other["bounds"]) && small.size() <= large.size() &&
             std::equal(small.begin(), small.end(), large.begin(), std::less_equal());
    };
    if (std::none_of(exhausted.begin(), exhausted.end(), takes_it_in)) bounds.push_back(one.at("bounds"));
  }
  return fmt::to_string(fmt::join(bounds, "; "));
}

std::string models_text(const Json& result) {
  std::vector<Row> rows{{"memory", "holds for every schedule of", "states", "random schedules"}};
  for (const Json& model : result["models"]) {
    std::uint64_t states = 0;
    for (const Json& one : model["exhausted"]) states += one["states"].get<std::uint64_t>();
    const bool broken = result.contains("failure") && result["failure"]["memory"] == model["memory"];
    if (states > 0 && !broken)
      rows.push_back({model["memory"], largest_bounds(model["exhausted"]), show_count(states),
                      show_count(model["random_schedules"])});
  }
  return rows.size() == 1 ? "" : tabulate(rows, "llrr") + '\n';
}

std::string with_place(const Json& remark) {
  const std::string where = text_at(remark, "where");
  return text_at(remark, "sentence") + (where.empty() ? "" : " (" + where + ')');
}

std::vector<Row> facts_of_failure(const Json& failure) {
  const bool relaxed = failure["memory"] == "c++" && failure.value("races", "") == "relaxed";
  std::string bounds = text_at(failure, "bounds");
  if (failure["payload"] != 0)
    bounds += fmt::format(", {}-byte payload", failure["payload"].dump());
  else if (failure["variant"] != 0)
    bounds += ", variant " + failure["variant"].dump();
  return {{"memory", text_at(failure, "memory") + (relaxed ? ", with races relaxed" : "")},
          {"bounds", bounds}};
}

std::vector<Row> facts_of(const Json& result) {
  if (result.contains("failure")) return facts_of_failure(result["failure"]);
  std::vector<Row> rows;
  if (!result["payloads"].empty())
    rows.push_back(
        {"payloads", fmt::format("{} bytes", fmt::join(result["payloads"].get<std::vector<int>>(), ", "))});
  for (const Json& one : result["steps"]) {
    rows.push_back({&one == &result["steps"][0] ? "steps" : "",
                    fmt::format("{}: {}{}", text_at(one, "operation"),
                                one["most"].is_null() ? "no bound, since it can be kept waiting"
                                                      : "at most " + one["most"].dump(),
                                one["grows"].get<bool>() ? ", and more with larger bounds" : "")});
  }
  for (const Json& one : result["conditions"])
    rows.push_back(
        {&one == &result["conditions"][0] ? "conditions" : "", printable(one.get<std::string>(), 200)});
  std::string heading;
  for (const Json& one : result.value("notes", Json::array())) {
    add_wrapped(rows, one["name"] != heading ? text_at(one, "name") : "", text_at(one, "text"));
    heading = one["name"];
  }
  for (const Json& one : result.value("remarks", Json::array())) add_wrapped(rows, "remark", with_place(one));
  for (const Json& one : result.value("approximations", Json::array()))
    add_wrapped(rows, "approximation", with_place(one));
  for (const Json& model : result["models"]) {
    if (model["exhausted"].empty() || !model["exhausted"].back().contains("outcomes")) continue;
    rows.push_back(
        {text_at(model, "memory") + " outcomes",
         fmt::format("({})", fmt::join(model["exhausted"].back()["outcomes"].get<std::vector<std::string>>(),
                                       ") ("))});
  }
  return rows;
}

// What the race comes to, if its accesses are taken as relaxed atomics.
std::string if_relaxed_text(const Json& relaxed) {
  if (relaxed.contains("failure"))
    return fmt::format(
        "  The race is not only formal: values really go wrong. With --races relaxed, it is violated "
        "({}):\n{}",
        text_at(relaxed, "kind"), steps_text(relaxed));
  if (relaxed.contains("reason"))
    return fmt::format(
        "  Whether values really go wrong is not known: {}.\n  Try --races relaxed, with more --time or a "
        "smaller --payload.\n\n",
        text_at(relaxed, "reason"));
  return fmt::format(
      "  The race is only formal: with its accesses taken as relaxed atomics, no value goes wrong in any\n"
      "  schedule of {}. If it is meant, use --races relaxed.\n\n",
      largest_bounds(relaxed["models"][0]["exhausted"]));
}

// Each order that matters, with its counterexample under the strongest model that has one.
std::string orders_text(const Json& orders) {
  if (orders.empty()) return "  It has no atomic access or fence that could be weaker.\n\n";
  std::string examples;
  std::set<std::string> unsure;
  std::vector<Row> rows{{"where", "what", "has"}};
  for (const Json& need : orders[0]["needs"]) rows[0].push_back(text_at(need, "memory") + " needs");
  for (const Json& operation : orders) {
    Row& row = rows.emplace_back(Row{text_at(operation, "where"), operation["what"], operation["order"]});
    bool shown = false;
    for (const Json& need : operation["needs"]) {
      row.push_back(text_at(need, "alone") + (need["alone"] == need["together"]
                                                  ? ""
                                                  : fmt::format(" ({})", text_at(need, "together"))));
      if (need.contains("unsure")) {
        row.back() += " *";
        unsure.insert(text_at(need, "unsure"));
      }
      if (!need.value("counterexample", Json()).is_object() || std::exchange(shown, true)) continue;
      examples += fmt::format("  With the {} at {} weakened to {}, under {}:\n{}", row[1], row[0],
                              text_at(need, "weakened_to"), text_at(need, "memory"),
                              steps_text(need["counterexample"]));
    }
  }
  return fmt::format(
      "{}{}  Each is the weakest that holds within the bounds, with the others as they are. In brackets is "
      "what it takes\n  once all above it are weakened, if that is more.\n{}\n",
      examples, tabulate(rows, std::string(rows[0].size(), 'l')),
      unsure.empty()
          ? ""
          : fmt::format("  * A weaker order is not advised: it held only with an approximation ({}).\n",
                        fmt::join(unsure, ", ")));
}

}  // namespace

std::vector<std::string> exhausted_by_model(const Json& result) {
  std::vector<std::pair<std::string, std::string>> groups;
  for (const Json& model : result.at("models")) {
    const std::string bounds = largest_bounds(model.at("exhausted"));
    if (groups.empty() || groups.back().second != bounds) groups.emplace_back("", bounds);
    groups.back().first += (groups.back().first.empty() ? "" : ", ") + text_at(model, "memory");
  }
  std::vector<std::string> lines;
  lines.reserve(groups.size());
  for (const auto& [memories, bounds] : groups) lines.push_back(fmt::format("{}: {}", memories, bounds));
  return lines;
}

std::string describe_exhausted(const Json& result) {
  std::string text = fmt::to_string(fmt::join(exhausted_by_model(result), ". "));
  std::vector<std::string> approximations;
  for (const Json& one : result.value("approximations", Json::array()))
    approximations.push_back(text_at(one, "name"));
  return approximations.empty()
             ? text
             : fmt::format("{}. Approximations: {}", text, fmt::join(approximations, ", "));
}

const Json& trace_to_show(const Json& failure) {
  return failure.at(failure.contains("folded_trace") ? "folded_trace" : "trace");
}

std::string describe_calls_alone(const Json& failure) {
  std::string text;
  for (const auto& [key, when] : {std::pair("opening", "First"), std::pair("drain", "Last")}) {
    if (failure.contains(key)) text += fmt::format(" {}, alone: {}.", when, text_at(failure, key));
  }
  return text;
}

std::string describe_explored_violation(const Json& result) {
  return steps_text(result) + (result.contains("if_relaxed") ? if_relaxed_text(result["if_relaxed"]) : "");
}

std::string describe_exploration(const Json& result) {
  std::string text = result.contains("failure") ? describe_explored_violation(result)
                     : result.contains("reason")
                         ? fmt::format("  No verdict: {}.\n\n", text_at(result, "reason"))
                         : "\n";
  if (result.contains("orders")) text += orders_text(result["orders"]);
  text += models_text(result);
  std::vector<Row> rows = facts_of(result);
  if (result.contains("failure") && result["failure"].contains("replay"))
    rows.push_back({"replay", result["failure"]["replay"]});
  return text + tabulate(rows, "ll");
}

}  // namespace bhat
