// The search for a queue of distinct values. Each value's operations can be left out of a linearization and
// leave a linearization, so any choice of values may be judged alone.
#include <algorithm>
#include <map>
#include <unordered_map>

#include "queue/queue.hpp"
#include "search/general.hpp"
#include "search/search.hpp"

namespace bhat::search {
namespace {

// Without looking ahead, a wrong order of two enqueues would show only once they were dequeued.
Model looking_ahead(std::span<const Operation> ops) {
  std::unordered_map<Value, const Operation*> takes;
  Stamp first_pending = kNever;
  for (const Operation& op : ops) {
    if (op.action == Action::dequeue && pending(op)) first_pending = std::min(first_pending, op.begin);
    if (op.action == Action::dequeue && !pending(op)) takes.emplace(op.value, &op);
  }
  Model model = queue_model();
  model.step = [step = model.step, takes = std::move(takes), first_pending](State& state, const Call& call) {
    const auto own = call.action() == Action::enqueue ? takes.find(call.value()) : takes.end();
    const auto outlasts_it = [&](Value ahead) {
      const auto other = takes.find(ahead);
      return other != takes.end() ? precedes(*own->second, *other->second) : own->second->end < first_pending;
    };
    return (own == takes.end() || std::none_of(state.rbegin(), state.rend(), outlasts_it)) &&
           step(state, call);
  };
  return model;
}

class QueueRefuter {
 public:
  explicit QueueRefuter(const Problem& whole) : whole_(whole), ops_(whole.operations) {
    std::map<Value, std::size_t> group_of;
    for (std::uint32_t i = 0; i < ops_.size(); ++i) {
      const Operation& op = ops_[i];
      if (op.action == Action::dequeue && pending(op)) {
        pending_.push_back(i);
        continue;
      }
      const std::size_t group =
          op.value == kNil ? groups_.size() : group_of.try_emplace(op.value, groups_.size()).first->second;
      groups_.resize(std::max(groups_.size(), group + 1));
      groups_[group].push_back(i);
    }
  }

  std::optional<std::vector<Operation>> refute(const Operation& obstacle, std::uint64_t patience) {
    const auto fails = [&](const Indexes& groups) {
      const std::vector<Operation> part = operations_of(groups);
      return Search({part, whole_.symbols, looking_ahead(part), whole_.deadline}).run(patience) ==
             Search::Status::fails;
    };
    const std::optional<Indexes> failing = failing_end(towards(obstacle), fails, patience);
    return failing ? std::optional(operations_of(shrink(*failing, fails))) : std::nullopt;
  }

 private:
  // All the groups, and last those with an operation nearest to one on the obstacle's value.
  [[nodiscard]] Indexes towards(const Operation& obstacle) const {
    std::vector<Stamp> anchors{obstacle.begin};
    for (const Operation& op : ops_) {
      if (op.value == obstacle.value && op.value != kNil && anchors.size() < 4) anchors.push_back(op.begin);
    }
    std::multimap<std::uint64_t, std::uint32_t, std::greater<>> by_distance;
    for (std::uint32_t group = 0; group < groups_.size(); ++group) {
      std::uint64_t distance = UINT64_MAX;
      for (const std::uint32_t i : groups_[group]) {
        for (const Stamp anchor : anchors) {
          distance = std::min(distance, static_cast<std::uint64_t>(std::max(anchor, ops_[i].begin)) -
                                            std::min(anchor, ops_[i].begin));
        }
      }
      by_distance.emplace(distance, group);
    }
    Indexes groups;
    for (const auto& [distance, group] : by_distance) groups.push_back(group);
    return groups;
  }

  // A pending dequeue may have taken any of them.
  [[nodiscard]] std::vector<Operation> operations_of(const Indexes& groups) const {
    Indexes chosen = pending_;
    for (const std::uint32_t group : groups)
      chosen.insert(chosen.end(), groups_[group].begin(), groups_[group].end());
    return pick(ops_, std::move(chosen));
  }

  const Problem& whole_;
  std::span<const Operation> ops_;
  std::vector<Indexes> groups_;  // A value's operations, or one dequeue that found nothing.
  Indexes pending_;
};

Verdict explain_queue(const History& history, const std::vector<Operation>& operations) {
  const Operation& last = *std::ranges::max_element(operations, {}, [](const Operation& op) {
    return std::tuple(op.action == Action::dequeue && !pending(op), op.begin, op.index);
  });
  return Verdict::violated(unexplained(history, operations, last));
}

}  // namespace

Verdict check_queue(const History& history, const Deadline& deadline) {
  const std::vector<Operation> ops = queue::without_refused_enqueues(history);
  std::set<Value> enqueued;
  for (const Operation& op : ops) {
    if (op.action == Action::enqueue && !enqueued.insert(op.value).second)
      return check_model(history, queue_model(), deadline);
  }
  const Model model = looking_ahead(ops);
  const Problem problem{ops, history.symbols, model, deadline};
  Search search(problem);
  std::optional<std::vector<Operation>> witness;
  const bool holds = decide(search, ops.size(), [&](std::uint64_t patience) {
    witness = QueueRefuter(problem).refute(ops[search.obstacle()], patience);
    return witness.has_value();
  });
  return holds ? Verdict::holds() : explain_queue(history, witness.value_or(ops));
}

}  // namespace bhat::search
