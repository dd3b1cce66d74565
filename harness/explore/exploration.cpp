#include "explore/exploration.hpp"

#include <bhat/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "explore/parallel_search.hpp"
#include "explore/report/failure_report.hpp"
#include "explore/runtime/stall_watch.hpp"
#include "explore/search/shrink.hpp"
#include "explore/weaken.hpp"
#include "kinds/acm_words.hpp"

namespace bhat::exploration {
namespace {

// Of the time, for random schedules after searches that have used it all.
constexpr double kShareOfLastWalks = 0.1;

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
      // No pass can be given, but a fault may still be found.
      if (!doubt_.empty() && !options_.weaken)
        walk(for_the_next(options_.time * kShareOfLastWalks, keep_going_));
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
    json["conditions"] = explorer_.met.conditions;
    json["approximations"] = approximations_json();
    json["remarks"] = Json::array();
    if (const std::optional<Heap::Block>& leak = explorer_.met.leak) {
      json["remarks"].push_back(
          {{"name", "leak"},
           {"sentence",
            fmt::format("A block of {} leaks: the destructor leaves it, and nothing points to it.",
                        show_count(leak->range.size, "byte"))},
           {"where", debug_.where(leak->pc)}});
    }
    for (const auto& [operation, bits] : explorer_.met.results)
      if ((bits & kAnswerBits) != 0) json["results"][operation] = names_of_answers(bits);
    json["notes"] = notes_json();
    json["frees"] = explorer_.met.frees;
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
    if (!explorer_.met.answers) return "every read answered busy";
    if (std::string why = explorer_.kind().why_no_pass(explorer_.met.results); !why.empty()) return why;
    return explorer_.met.doubt.empty() || options_.weaken
               ? ""
               : "past the bounds that a pass needs, the subject " + explorer_.met.doubt;
  }

  Json& model(Memory memory) {
    return models_
        .try_emplace(memory, Json{{"memory", name(memory)},
                                  {"exhausted", Json::array()},
                                  {"loops_cut", false},
                                  {"random_schedules", 0}})
        .first->second;
  }

  // Adds it to the result if all of it was exhausted. `findings` are of its scripts.
  void record(const ScriptSet& script_set, Memory memory, std::span<Finding> findings) {
    Json& json = model(memory);
    if (!std::ranges::all_of(findings, &Finding::exhausted)) return;
    Finding all;
    for (Finding& finding : findings) {
      all.states += finding.states;
      all.seconds += finding.seconds;
      all.outcomes.merge(finding.outcomes);
      if (finding.approximations.contains(Approximation::loop_cut)) json["loops_cut"] = true;
      approximations_.merge(finding.approximations);
      take_most(all.most_steps, finding.most_steps);
    }
    const bool only_from_new = explorer_.kind().is_only_from_new(script_set);
    Json& entry = json["exhausted"].emplace_back(Json{
        {"bounds", explorer_.kind().describe(script_set[0]) + (only_from_new ? ", on a new queue only" : "")},
        {"lengths", script_set[0].lengths},
        {"writers", script_set[0].writers},
        {"states", all.states},
        {"seconds", all.seconds}});
    if (only_from_new) entry["only_from_new"] = true;
    if (options_.outcomes) entry["outcomes"] = all.outcomes;
    if (memory == Memory::sc && script_set[0].lengths.size() == plan_.needed[0][0].lengths.size())
      steps_.push_back(all.most_steps);
    if (memory == Memory::sc) take_most(most_steps_, all.most_steps);
  }

  // The first counts.
  void take_any_fault(std::span<const Finding> findings) {
    const auto first = std::ranges::find_if(findings, &Finding::ends_the_exploration);
    if (first == findings.end()) return;
    if (first->unmodelled) throw Unmodelled{*first->unmodelled};
    found_ = first->counterexample;
    explorer_.learn(*found_);
  }

  // Under each model. Returns why the first that was not exhausted was not, if there is no fault.
  std::string exhaust(std::span<const ScriptSet> script_sets, Seconds time, bool all_or_none) {
    std::vector<Task> tasks;
    for (const Memory memory : memories_) {
      Rules rules = rules_for(memory);
      rules.outcomes = options_.outcomes;
      for (const ScriptSet& script_set : script_sets) {
        for (const Script& script : script_set) tasks.push_back({script, rules});
      }
    }
    std::vector<Finding> findings =
        exhaust_in_parallel(explorer_, tasks, for_the_next(time, keep_going_), Seconds{2.5}, all_or_none);
    // A model that is weaker than one with a fault has that fault too.
    const std::size_t faulty =
        std::ranges::find_if(findings, &Finding::ends_the_exploration) - findings.begin();
    for (std::size_t at = 0, set = 0; at < tasks.size() && at <= faulty; ++set) {
      const ScriptSet& script_set = script_sets[set % script_sets.size()];
      record(script_set, tasks[at].rules.memory, std::span(findings).subspan(at, script_set.size()));
      at += script_set.size();
    }
    take_any_fault(findings);
    // One that was stopped for the sake of another has no reason of its own.
    auto open = std::ranges::find_if(findings, [](const Finding& finding) { return !finding.doubt.empty(); });
    if (open == findings.end()) open = std::ranges::find(findings, false, &Finding::exhausted);
    if (found_ || open == findings.end()) return "";
    const auto& [script, rules] = tasks[open - findings.begin()];
    return open->doubt.empty()
               ? fmt::format("there was not time enough to exhaust {} under {}",
                             explorer_.kind().describe(script), name(rules.memory))
               : fmt::format("with {} under {}, the subject {}", explorer_.kind().describe(script),
                             name(rules.memory), open->doubt);
  }

  bool exhaust_the_needed() {
    const auto holds = [&] {
      doubt_ = exhaust(plan_.needed, options_.limit - (std::chrono::steady_clock::now() - start_), true);
      return !found_ && doubt_.empty();
    };
    if (!options_.memories.empty() || !explorer_.library().is_for_x86()) return holds();
    // The weaker models are left out only if some thread does come to an x86 instruction.
    const std::vector<Memory> all = std::exchange(memories_, {Memory::sc, Memory::tso});
    if (!holds()) return false;
    if (approximations_.contains(Approximation::x86_only)) return true;
    memories_ = {Memory::pso, Memory::cxx};
    const bool all_hold = holds();
    memories_ = all;
    return all_hold;
  }

  // Half of the time that is left goes to larger bounds, and the rest to random schedules.
  void go_further() {
    const Seconds left = options_.time - (std::chrono::steady_clock::now() - start_);
    // Random schedules take no shortcuts, so they always get a little time after a search that did.
    const bool took_shortcuts = approximations_.contains(Approximation::atomic_copy) ||
                                approximations_.contains(Approximation::reuse_if_pointed_to);
    const GoOn to_the_end =
        for_the_next(std::max(left, options_.time * (took_shortcuts ? kShareOfLastWalks : 0)), keep_going_);
    if (left > Seconds{0}) exhaust(plan_.further, left / 2, false);
    found_ ? try_stronger_models() : walk(to_the_end);
  }

  void walk(const GoOn& go_on) {
    if (!explorer_.met.doubt.empty()) return;
    std::vector<Rules> models;
    for (const Memory memory : memories_) models.push_back(rules_for(memory));
    std::vector<Finding> findings = walk_in_parallel(explorer_, models, options_.seed, go_on);
    for (std::size_t at = 0; at < models.size(); ++at) {
      model(memories_[at])["random_schedules"] = findings[at].walks;
      approximations_.merge(findings[at].approximations);
    }
    take_any_fault(findings);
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

  [[nodiscard]] bool promises_never_to_wait() const {
    const std::unique_ptr<Workload> workload = explorer_.kind().workload(plan_.needed[0][0]);
    return workload->claims_never_to_wait(0) || workload->claims_never_to_wait(workload->threads() - 1);
  }

  [[nodiscard]] Json notes_json() const {
    Json list = Json::array();
    const auto add = [&](std::string_view name, const std::string& text) {
      list.push_back({{"name", name}, {"text", text}});
    };
    for (const std::string& line : bhat::describe(explorer_.met.results)) add("results", line);
    for (const Row& note : explorer_.kind().notes()) add(note[0], note[1]);
    if (options_.memories.empty()) return list;
    if (const auto weaker = std::span(kMemoryNames).subspan(static_cast<std::size_t>(memories_.back()) + 1);
        !weaker.empty())
      add("not tried", fmt::format("weaker memory ({}), and so data races", fmt::join(weaker, ", ")));
    if (memories_.front() > Memory::tso && promises_never_to_wait())
      add("not tried", "its promise never to wait in every schedule, which needs sc or tso");
    return list;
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
