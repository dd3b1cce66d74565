#include "explore/exploration.hpp"

#include <bhat/text.hpp>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "explore/report/failure_report.hpp"
#include "explore/runtime/stall_watch.hpp"
#include "explore/search/shrink.hpp"
#include "explore/weaken.hpp"
#include "kinds/acm_words.hpp"

namespace bhat::exploration {
namespace {

class Exploration {
 public:
  Exploration(const Library& library, const ExploreOptions& options)
      : options_(options),
        explorer_(library),
        debug_(library),
        plan_(explorer_.kind().plan(options)),
        memories_(options.memories) {
    if (memories_.empty()) memories_ = {Memory::sc, Memory::tso, Memory::pso, Memory::cxx};
    std::ranges::sort(memories_);
    memories_.erase(std::unique(memories_.begin(), memories_.end()), memories_.end());
  }

  [[nodiscard]] bool found_a_race_of_accesses() const { return found_ && found_->race_of_accesses; }

  Json run() {
    Json json;
    try {
      if (!explorer_.library().unmodelled().empty()) throw Unmodelled{explorer_.library().unmodelled()};
      stall_watch().deadline = start_ + std::chrono::duration_cast<std::chrono::nanoseconds>(budget());
      if (exhaust_the_needed()) options_.weaken ? weaken() : go_further();
      if (found_) stall_watch().deadline = std::chrono::steady_clock::time_point::max();
      if (found_ && explorer_.is_freed_by_a_write(*found_, for_the_next(Seconds{10}))) {
        doubt_ = kinds::kMayBeAMailbox;
      } else if (found_) {
        look_for_a_tear();
        doubt_ = "a fault showed, but not again under the same schedule, so the subject is not deterministic";
        json = report_failure(explorer_.library(), debug_, shrink(explorer_, *found_, at_most(Seconds{1.5})));
      }
    } catch (const Unmodelled& unmodelled) {
      const std::string where = unmodelled.pc != nullptr ? debug_.where(unmodelled.pc) : "";
      doubt_ = fmt::format("the subject {}{}, which cannot be explored", unmodelled.what,
                           where.empty() ? "" : " at " + where);
    }
    if (doubt_.empty()) doubt_ = why_no_pass();
    if (json.is_null()) json = to_json(doubt_.empty() ? Verdict::holds() : Verdict::inconclusive(doubt_));
    json["races"] = name(options_.races);
    json["models"] = Json::array();
    for (auto& [memory, model] : models_) json["models"].push_back(std::move(model));
    json["steps"] = steps_json();
    json["conditions"] = explorer_.conditions;
    json["approximations"] = approximations_json();
    json["remarks"] = Json::array();
    if (const std::optional<Heap::Block>& leak = explorer_.leak) {
      json["remarks"].push_back(
          {{"name", "leak"},
           {"sentence",
            fmt::format("A block of {} leaks: the destructor leaves it, and nothing points to it.",
                        show_count(leak->range.size, "byte"))},
           {"where", debug_.where(leak->pc)}});
    }
    for (const auto& [operation, bits] : explorer_.results)
      json["results"][operation] = names_of_answers(bits);
    json["notes"] = Json::array();
    for (const std::string& line : bhat::describe(explorer_.results))
      json["notes"].push_back({{"name", "results"}, {"text", line}});
    for (const Row& note : explorer_.kind().notes())
      json["notes"].push_back({{"name", note[0]}, {"text", note[1]}});
    json["frees"] = explorer_.frees;
    if (!orders_.is_null()) json["orders"] = orders_;
    return json;
  }

 private:
  [[nodiscard]] Rules rules_for(Memory memory) const { return {memory, options_.reduce, options_.races}; }

  [[nodiscard]] Seconds budget() const {
    return std::max(options_.limit, options_.time) * (options_.weaken ? 2 : 1);
  }

  // For work on a fault that has been found. It gets a little even when the budget is spent.
  [[nodiscard]] Seconds at_most(Seconds wanted) const {
    return std::clamp<Seconds>(budget() - (std::chrono::steady_clock::now() - start_), wanted / 20, wanted);
  }

  [[nodiscard]] std::string why_no_pass() const {
    if (!keep_going_()) return "the exploration was interrupted";
    if (!explorer_.answers) return "every read answered busy";
    if (std::string why = explorer_.kind().why_no_pass(explorer_.results); !why.empty()) return why;
    return explorer_.doubt.empty() || options_.weaken
               ? ""
               : "past the bounds that a pass needs, the subject " + explorer_.doubt;
  }

  Json& model(Memory memory) {
    return models_
        .try_emplace(memory, Json{{"memory", name(memory)},
                                  {"exhausted", Json::array()},
                                  {"loops_cut", false},
                                  {"random_schedules", 0}})
        .first->second;
  }

  // False unless it is exhausted, and holds.
  bool exhaust(const ScriptSet& script_set, Memory memory, const GoOn& go_on, std::string& doubt) {
    const auto start = std::chrono::steady_clock::now();
    Json& json = model(memory);
    if (options_.outcomes) explorer_.outcomes.emplace();
    std::uint64_t states = 0;
    MostSteps steps;
    for (const Script& script : script_set) {
      Rules rules = rules_for(memory);
      rules.outcomes = options_.outcomes;
      Explored explored = explorer_.exhaust(script, rules, go_on);
      found_ = std::move(explored.counterexample);
      if (!explored.exhausted) {
        doubt = explored.doubt.empty()
                    ? fmt::format("there was not time enough to exhaust {} under {}",
                                  explorer_.kind().describe(script), name(memory))
                    : fmt::format("with {} under {}, the subject {}", explorer_.kind().describe(script),
                                  name(memory), explored.doubt);
        return false;
      }
      states += explored.states;
      if (explored.approximations.contains(Approximation::loop_cut)) json["loops_cut"] = true;
      approximations_.merge(explored.approximations);
      take_most(steps, explored.most_steps);
    }
    const bool only_from_new = explorer_.kind().is_only_from_new(script_set);
    Json& entry = json["exhausted"].emplace_back(
        Json{{"bounds", explorer_.kind().describe(script_set[0]) + (only_from_new ? ", from new" : "")},
             {"lengths", script_set[0].lengths},
             {"writers", script_set[0].writers},
             {"states", states},
             {"seconds", Seconds(std::chrono::steady_clock::now() - start).count()}});
    if (only_from_new) entry["only_from_new"] = true;
    if (options_.outcomes) entry["outcomes"] = *explorer_.outcomes;
    if (memory == Memory::sc && script_set[0].lengths.size() == plan_.needed[0][0].lengths.size())
      steps_.push_back(steps);
    if (memory == Memory::sc) take_most(most_steps_, steps);
    return true;
  }

  bool exhaust_the_needed() {
    const GoOn go_on = for_the_next(options_.limit, keep_going_);
    return std::ranges::all_of(memories_, [&](Memory memory) {
      return std::ranges::all_of(plan_.needed, [&](const ScriptSet& script_set) {
        return exhaust(script_set, memory, go_on, doubt_);
      });
    });
  }

  // Half of the time that is left goes to larger bounds, and the rest to random schedules.
  void go_further() {
    const Seconds left = options_.time - (std::chrono::steady_clock::now() - start_);
    const GoOn to_the_end = for_the_next(left, keep_going_);
    const auto searching = [&] { return !found_ && explorer_.doubt.empty(); };
    std::string no_matter;
    for (const Memory memory : memories_) {
      const GoOn in_time = for_the_next(left / 2 / memories_.size(), keep_going_);
      for (auto script_set = plan_.further.begin();
           script_set != plan_.further.end() && searching() && in_time(); ++script_set)
        exhaust(*script_set, memory, in_time, no_matter);
    }
    Random random(options_.seed);
    for (std::size_t walks = 0; searching() && to_the_end(); ++walks) {
      const Memory memory = memories_[walks % memories_.size()];
      Explored walked = explorer_.walk_at_random(explorer_.kind().random_script(random), rules_for(memory),
                                                 random, to_the_end);
      found_ = std::move(walked.counterexample);
      approximations_.merge(walked.approximations);
      Json& count = model(memory)["random_schedules"];
      if (!found_) count = count.get<std::uint64_t>() + 1;
    }
    if (found_) try_stronger_models();
  }

  // A random schedule that breaks a weak model may owe nothing to it.
  void try_stronger_models() {
    for (const Memory memory : memories_) {
      if (memory >= found_->rules.memory) return;
      Random random(options_.seed);
      for (const GoOn go_on = for_the_next(at_most(Seconds{0.2})); go_on();) {
        if (auto stronger =
                explorer_.walk_at_random(found_->script, rules_for(memory), random, go_on).counterexample) {
          found_ = std::move(stronger);
          return;
        }
      }
    }
  }

  // A clash on a slot may first show as a whole value out of order. A torn one says what is wrong.
  void look_for_a_tear() {
    if (found_->kind != Kind::stale && found_->kind != Kind::inversion) return;
    Rules rules = found_->rules;
    rules.only_damage = true;
    for (const Script& script :
         {found_->script, std::ranges::max(plan_.needed, {}, [](const ScriptSet& script_set) {
            return script_set[0].lengths[0];
          })[0]}) {
      std::optional<Counterexample> other =
          explorer_.exhaust(script, rules, for_the_next(at_most(Seconds{0.25}))).counterexample;
      if (!other || other->kind != Kind::torn) continue;
      found_ = std::move(other);
      return;
    }
  }

  void weaken() {
    std::vector<Rules> models;
    for (const Memory memory : memories_) {
      // Under sc no order makes a difference.
      if (memory != Memory::sc || memories_.size() == 1)
        models.push_back({.memory = memory, .races = options_.races});
    }
    orders_ = find_needed_orders(explorer_, debug_, plan_.needed, models,
                                 for_the_next(options_.limit, keep_going_));
    if (orders_.is_null())
      doubt_ = "the subject holds, but there was not time enough to try every weaker order";
  }

  [[nodiscard]] Json approximations_json() const {
    Json list = Json::array();
    for (const auto& [approximation, pc] : approximations_) {
      const Described described = describe(approximation);
      list.push_back({{"name", described.name},
                      {"sentence", described.sentence},
                      {"where", pc != nullptr ? debug_.where(pc) : ""}});
    }
    return list;
  }

  [[nodiscard]] Json steps_json() const {
    Json list = Json::array();
    const auto steps_at = [&](const auto& role, std::size_t back) {
      const MostSteps& steps = steps_[steps_.size() - back];
      return steps.contains(role) ? steps.at(role) : std::nullopt;
    };
    for (const auto& [role, most] : most_steps_) {
      const bool grows =
          most && steps_.size() >= 2 && steps_at(role, 2) && steps_at(role, 1) > steps_at(role, 2);
      list.push_back({{"operation", role}, {"most", most ? Json(*most) : Json()}, {"grows", grows}});
    }
    return list;
  }

  const ExploreOptions& options_;
  GoOn keep_going_ = options_.go_on ? options_.go_on : [] { return true; };
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Explorer explorer_;
  DebugInfo debug_;
  SearchPlan plan_;
  std::vector<Memory> memories_;

  std::map<Memory, Json> models_;
  std::vector<MostSteps> steps_;  // Under sc, on each set of scripts that has the usual number of threads.
  MostSteps most_steps_;
  Approximations approximations_;
  std::optional<Counterexample> found_;
  std::string doubt_;
  Json orders_;
};

}  // namespace

Json run_exploration(const Library& library, const ExploreOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  Exploration first(library, options);
  Json json = first.run();
  if (!first.found_a_race_of_accesses()) return json;

  // Its owner will want to know whether values go wrong. That may take a few seconds, but not the whole
  // budget.
  ExploreOptions relaxed = options;
  const Seconds left =
      std::max<Seconds>(options.limit - (std::chrono::steady_clock::now() - start), Seconds{0.1});
  relaxed.memories = {Memory::cxx};
  relaxed.races = Races::relaxed;
  relaxed.weaken = relaxed.outcomes = false;
  relaxed.limit = std::min(left, std::max(options.time, Seconds{5}));
  relaxed.time = std::min({left, options.time, Seconds{1}});
  Json& second = json["if_relaxed"] = Exploration(library, relaxed).run();
  for (const char* key : {"steps", "conditions", "remarks", "frees", "results", "notes"}) second.erase(key);
  return json;
}

}  // namespace bhat::exploration
