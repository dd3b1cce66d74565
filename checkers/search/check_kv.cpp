// One key's gets, puts and appends. Appends that overlap could make a text for each of their orders, but all
// texts with which no get's result starts are alike, so the search follows only those that were seen.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "search/general.hpp"

namespace bhat::search {
namespace {

// What each value is as text. Where gets return lists, each item is a text that is closed by a newline.
class Texts {
 public:
  Texts(std::span<const Operation> ops, const Symbols& symbols, Value initial) : symbols_(symbols) {
    lists_ = std::ranges::any_of(ops, [&](const Operation& op) {
      return op.action == Action::read && symbols.find<List>(op.value) != nullptr;
    });
    for (const Operation& op : ops) of(op);
    of({.action = Action::write, .value = initial});
  }

  std::string_view of(const Operation& op) {
    const bool one_item = lists_ && op.action > Action::write;
    if (const auto* text = symbols_.find<std::string>(op.value); text != nullptr && !lists_) return *text;
    const auto [made, is_new] = made_.try_emplace({one_item, op.value});
    if (!is_new) return made->second;
    const auto* list = symbols_.find<List>(op.value);
    if (lists_ && (one_item || list != nullptr)) {
      for (const Value item : one_item ? List{op.value} : *list) made->second += fmt::format(" {}\n", item);
    } else if (op.value != kNil) {
      made->second = op.value >= kLowestInteger ? std::to_string(op.value) : fmt::format("\x01{}", op.value);
    }
    return made->second;
  }

 private:
  const Symbols& symbols_;
  bool lists_ = false;
  std::map<std::pair<bool, Value>, std::string> made_;
};

// A state is a text's length, and the range of the sorted results that start with it.
Model kv_model(std::span<const Operation> ops, Texts& texts, Value initial) {
  const auto results = std::make_shared<std::vector<std::string_view>>();
  for (const Operation& op : ops) {
    if (op.action == Action::read && !pending(op)) results->push_back(texts.of(op));
  }
  std::ranges::sort(*results);
  results->erase(std::unique(results->begin(), results->end()), results->end());
  const auto step = [results, &texts](State& state, const Call& call) {
    const std::string_view text = texts.of({.action = call.action(), .value = call.whole()});
    if (call.action() == Action::read) {
      return call.pending() ||
             (state[1] < state[2] && state[0] == std::ssize(text) && (*results)[state[1]] == text);
    }
    if (call.action() == Action::write) state = {0, 0, std::ssize(*results)};
    const auto next_part = [&](std::string_view result) { return result.substr(state[0], text.size()); };
    const auto from = std::ranges::lower_bound(results->begin() + state[1], results->begin() + state[2], text,
                                               {}, next_part);
    const auto to = std::ranges::upper_bound(from, results->begin() + state[2], text, {}, next_part);
    state = {state[0] + std::ssize(text), from - results->begin(), to - results->begin()};
    if (from == to) state = {0, 0, 0};
    return true;
  };
  Model model{.step = step, .is_dead_end = [](const State& state) { return state[1] == state[2]; }};
  model.effect = [](const Call& call) {
    return call.action() == Action::read    ? Effect::observes
           : call.action() == Action::write ? Effect::overwrites
                                            : Effect::accumulates;
  };
  const Symbols none;
  step(model.initial, Call({.action = Action::write, .value = initial}, none));
  return model;
}

// A part that has, with each get, every change that it could have seen is a proof of the fault.
class KvRefuter {
 public:
  KvRefuter(const History& history, const Problem& whole, Texts& texts, Index culprit)
      : history_(history), whole_(whole), ops_(whole.operations), texts_(texts), culprit_(culprit) {}

  Violation explain(Stamp until) {
    Indexes chosen;
    for (Index i = 0; i < ops_.size(); ++i) {
      if (i != culprit_ && ops_[i].begin <= until && !pending(ops_[i])) chosen.push_back(i);
    }
    std::ranges::stable_sort(chosen, {}, [&](Index i) { return ops_[i].end; });
    const auto fails = [&](const Indexes& some) {
      return Search({closed(some), whole_.symbols, whole_.model, whole_.deadline, until}).run() ==
             Search::Status::fails;
    };
    try {
      chosen = failing_end(chosen, fails, kNoLimit).value();
      chosen = shrink(chosen, fails);
    } catch (const OutOfTime&) {
      return unexplained(history_, {ops_.begin(), ops_.end()}, ops_[culprit_]);
    }
    Violation violation = unexplained(history_, closed(chosen), ops_[culprit_]);
    // With no other get in it, a change that had finished and is not in the result says all.
    const std::vector<Operation>& part = violation.witness.operations;
    const auto missed = std::ranges::find_if(part, [&](const Operation& op) {
      return precedes(op, ops_[culprit_]) && !may_have_seen(ops_[culprit_], op);
    });
    if (missed != part.end() && std::ranges::count(part, Action::read, &Operation::action) == 1) {
      violation.witness.sentence =
          fmt::format("Thread {}'s get does not show thread {}'s {}, which had finished.",
                      history_.symbols.show(ops_[culprit_].thread), history_.symbols.show(missed->thread),
                      label(*missed, history_.symbols, history_.model));
    }
    return violation;
  }

 private:
  bool may_have_seen(const Operation& get, const Operation& change) {
    const std::string_view result = texts_.of(get);
    return change.action == Action::write ? result.starts_with(texts_.of(change))
                                          : result.find(texts_.of(change)) != std::string_view::npos;
  }

  const Indexes& sources_of(Index get) {
    const auto [known, is_new] = sources_.try_emplace(get);
    Indexes& sources = known->second;
    if (!is_new || ops_[get].action != Action::read) return sources;
    Index cover = kNobody;  // The last put that had surely happened.
    for (Index i = 0; i < ops_.size(); ++i) {
      const Operation& op = ops_[i];
      if (op.action == Action::read || precedes(ops_[get], op)) continue;
      if (may_have_seen(ops_[get], op)) sources.push_back(i);
      if (op.action == Action::write && precedes(op, ops_[get]) &&
          (cover == kNobody || op.begin > ops_[cover].begin))
        cover = i;
    }
    // A few that it had replaced show where a stale result came from.
    const auto replaced = [&](Index i) { return cover != kNobody && precedes(ops_[i], ops_[cover]); };
    if (std::ranges::count_if(sources, replaced) > 8) {
      const auto put =
          std::ranges::find_if(sources, [&](Index i) { return ops_[i].action == Action::write; });
      std::erase_if(sources, [&, shown = put != sources.end() ? *put : kNobody](Index i) {
        return replaced(i) && i != shown;
      });
      sources.push_back(cover);
    }
    return sources;
  }

  std::vector<Operation> closed(Indexes chosen) {
    chosen.push_back(culprit_);
    std::vector<bool> kept(ops_.size());
    for (const Index i : chosen) {
      kept[i] = true;
      for (const Index source : sources_of(i)) kept[source] = true;
    }
    std::vector<Operation> part;
    for (Index i = 0; i < ops_.size(); ++i) {
      if (kept[i]) part.push_back(ops_[i]);
    }
    return part;
  }

  const History& history_;
  const Problem& whole_;
  std::span<const Operation> ops_;
  Texts& texts_;
  Index culprit_;
  std::map<Index, Indexes> sources_;
};

}  // namespace

Verdict check_kv(const History& history, const Deadline& deadline) {
  const std::vector<Operation> ops = flatten(history);
  Texts texts(ops, history.symbols, history.initial);
  const Model model = kv_model(ops, texts, history.initial);
  const Problem problem{ops, history.symbols, model, deadline};
  Search search(problem);
  if (search.run() == Search::Status::holds) return Verdict::holds();
  return Verdict::violated(
      KvRefuter(history, problem, texts, search.obstacle()).explain(search.obstacle_due()));
}

}  // namespace bhat::search
