#include "explore/search/walks.hpp"

#include <algorithm>

#include "explore/search/schedulers.hpp"
#include "explore/search/waiting.hpp"

namespace bhat::exploration {
namespace {

class Walk {
 public:
  explicit Walk(Execution& execution) : execution_(execution) {}

  // Empty once it is over.
  std::vector<Move>& moves() {
    execution_.state.over() ? moves_.clear()
                            : execution_.list_moves(made_.empty() ? 0 : made_.back().thread, moves_);
    return moves_;
  }

  // Less those of threads that only wait. Empty if all do, or it has gone on too long.
  std::vector<Move>& useful_moves() {
    constexpr std::size_t kLongest = 50'000;
    std::erase_if(moves(), [&](const Move& move) {
      return made_.size() > kLongest || (!move.flush && execution_.state.is_polling(move.thread));
    });
    return moves_;
  }

  void make(Move move) {
    execution_.make(move);
    made_.push_back(move);
  }

  [[nodiscard]] const Schedule& made() const { return made_; }

  // If every thread waits, only a search can tell whether that is a hang.
  Schedule conclude(const GoOn& go_on, std::string& doubt) && {
    if (execution_.state.over()) return std::move(made_);
    execution_.state.forget_polls();
    int rounds = 0;
    const Searched rest = search(execution_, [&] { return ++rounds < 800 && go_on(); }, {});
    if (rest.stuck) doubt = rest.doubt;
    if (rest.failure) made_.insert(made_.end(), rest.failure->begin(), rest.failure->end());
    return std::move(made_);
  }

 private:
  Execution& execution_;
  Schedule made_;
  std::vector<Move> moves_;
};

// Returns where load buffering could have mattered.
auto make_random_moves(Execution& execution, Walk& walk, Random& random) {
  const std::unique_ptr<Scheduler> scheduler = draw_scheduler(execution.state, random);
  const std::uint32_t linger = random.among({1U, 2U, 8U, 64U});
  const std::uint32_t calm = random.among({1U, 4U, 32U});

  decltype(Walked::late_values) late_values;
  std::set<LateValue> known;
  for (auto* moves = &walk.useful_moves(); !moves->empty(); moves = &walk.useful_moves()) {
    const int thread = scheduler->choose(*moves);
    std::erase_if(*moves, [&](const Move& move) { return move.thread != thread; });
    // Flushes come first.
    const bool flush = moves->front().flush && (moves->back().flush || random.one_in(linger));
    std::erase_if(*moves, [&](const Move& move) { return move.flush != flush; });
    walk.make(execution.state.phases[thread] == Phase::starting || random.one_in(calm) ? random.among(*moves)
                                                                                       : moves->front());
    if (execution.state.memory->late_values().size() == known.size()) continue;
    for (const LateValue& value : execution.state.memory->late_values()) {
      if (known.insert(value).second) late_values.emplace_back(walk.made().size(), value);
    }
  }
  return late_values;
}

}  // namespace

Schedule follow(Execution& execution, const Schedule& wish, const GoOn& go_on) {
  Walk walk(execution);
  for (const Move& move : wish) {
    for (const Move& candidate : {move, Move{move.thread, move.flush}}) {
      if (std::ranges::count(walk.moves(), candidate) == 0) continue;
      walk.make(candidate);
      break;
    }
  }
  if (!wish.empty() && wish.back().thread < execution.state.workload->threads())
    prove_blocked(execution, wish.back().thread);
  for (const auto* moves = &walk.useful_moves(); !moves->empty(); moves = &walk.useful_moves())
    walk.make(moves->front());
  std::string no_matter;
  return std::move(walk).conclude(go_on, no_matter);
}

Schedule follow_with_a_late_load(Execution& execution, const Schedule& wish, std::size_t before,
                                 Random& random, const GoOn& go_on) {
  Snapshot start;
  execution.save(start);
  std::vector<std::pair<std::size_t, Move>> chances;
  std::vector<Move> moves;
  for (std::size_t at = 0; at < before && !execution.state.over(); execution.make(wish[at++])) {
    execution.list_moves(0, moves);
    if (std::ranges::count(moves, wish[at]) == 0) break;  // More has been found to be shared since.
    for (const Move& move : moves) {
      if (move.thread == wish[at].thread && execution.loads_late(move)) chances.emplace_back(at, move);
    }
  }
  execution.restore(start);
  if (chances.empty()) return {};
  constexpr std::size_t kNear = 4;
  const auto back = random.between(1, static_cast<std::uint32_t>(std::min(chances.size(), kNear)));
  const auto [at, late] = chances[chances.size() - back];
  Schedule changed = wish;
  changed[at] = late;
  return follow(execution, changed, go_on);
}

Walked walk_at_random(Execution& execution, Random& random, const GoOn& go_on, std::string& doubt) {
  Walk walk(execution);
  Walked walked{.late_values = make_random_moves(execution, walk, random)};
  walked.schedule = std::move(walk).conclude(go_on, doubt);
  return walked;
}

Schedule wander(Execution& execution, Random& random) {
  Walk walk(execution);
  make_random_moves(execution, walk, random);
  return walk.made();
}

}  // namespace bhat::exploration
