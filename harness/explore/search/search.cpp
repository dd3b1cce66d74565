// Tarjan's algorithm runs beside the search. A strongly connected component with no fair way out is a hang,
// whether it is a deadlock or a livelock, and a step inside any component belongs to a call that can be made
// to wait.
#include "explore/search/search.hpp"

#include <bhat/internal/limits.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "explore/search/cycles.hpp"
#include "explore/search/forgotten_blocks.hpp"
#include "explore/search/partial_order.hpp"
#include "explore/search/state_table.hpp"
#include "explore/search/symmetry.hpp"
#include "explore/search/waiting.hpp"

namespace bhat::exploration {
namespace {

constexpr std::size_t kDeepest = 20'000;
// A thread that goes on alone for longer leaves a state, so that a loop is seen.
constexpr std::size_t kMostFollowers = 256;
// A search that passes either starts again, if there are shortcuts that it could take.
constexpr std::size_t kMostStatesWithNoShortcuts = 20'000;
constexpr std::size_t kMostMovesWithNoShortcuts = 64;

const std::atomic<int>* sharers_of_memory = nullptr;

// With the table that finds it, and while that doubles, a state takes about 120 bytes.
std::size_t most_states() {
  static const double room = read_limits().memory / 160;
  return static_cast<std::size_t>(
      std::clamp(room / (sharers_of_memory != nullptr ? sharers_of_memory->load() : 1), 1e4, 50e6));
}

struct Node {
  std::uint32_t low = 0;
  PerThread<std::uint16_t> longest{};  // The most steps that each thread may still take in its call.
  bool open = true;
};

struct Frame {
  Snapshot snapshot;
  Digests digests{};
  std::uint64_t changes = 0;
  std::uint32_t node = 0;
  std::vector<Move> moves;
  std::size_t next = 0;
  // Of the move before `next`:
  Schedule made_moves;  // With those that its thread then made alone.
  Made made;
  std::uint16_t steps = 0;  // Of `made.role`.
  bool fair = true;
};

class Search {
 public:
  Search(Execution& execution, Reductions reductions) : execution_(execution), merge_(reductions.merge) {
    if (reductions.partial_order) order_.emplace(execution);
    if (reductions.symmetry) symmetry_.emplace(execution.state);
  }

  Searched run(const GoOn& go_on) {
    if (execution_.state.fault) result_.failure.emplace();
    if (!execution_.state.over()) enter(0);
    for (std::uint64_t turn = 1; depth_ > 0 && !result_.failure; ++turn) {
      if (turn % 32 == 0 && !go_on()) break;
      if (symmetry_) symmetry_->check();
      if (nodes_.size() >= most_states_) most_states_ = most_states();
      if (nodes_.size() >= most_states_) {
        result_.doubt = fmt::format("has more than {}, which is all that there is room for",
                                    show_count(most_states_, "state"));
        break;
      }
      Frame& frame = frames_[depth_ - 1];
      frame.next < frame.moves.size() ? try_next(frame) : leave();
    }
    if (symmetry_) symmetry_->check();
    result_.states = nodes_.size();
    result_.exhausted = depth_ == 0 && !result_.failure && result_.doubt.empty();
    for (const auto& [role, steps] : steps_) take_most(result_.most_steps, {{role, steps}});
    return std::move(result_);
  }

 private:
  void start_to_take_shortcuts() {
    SubjectRuntime& runtime = execution_.state.runtime;
    const bool would_help = runtime.atomic_copies().any() || runtime.sharing().has_frees() || loops_.any();
    if (order_ && would_help && !std::exchange(runtime.needs_shortcuts, true)) throw Restart{};
  }

  void make_with_followers(Frame& frame, Move move) {
    frame.made_moves.assign(1, move);
    frame.made = order_ ? order_->make(move, false) : execution_.make(move);
    frame.steps = 1;
    while (order_ && !frame.made.ends_call && frame.made_moves.size() < kMostFollowers) {
      const std::optional<Move> next = order_->follower();
      if (!next) break;
      frame.made_moves.push_back(*next);
      const Made made = order_->make(*next, true);
      if (made.role == nullptr) continue;
      if (frame.made.role != nullptr) ++frame.steps;
      frame.made = made;
    }
  }

  void make_until_audited(Frame& frame, Move move) {
    for (;; execution_.restore(frame.snapshot)) {
      try {
        return make_with_followers(frame, move);
      } catch (const RepeatTheMove&) {
        continue;
      }
    }
  }

  void try_next(Frame& frame) {
    if (frame.next > 0) execution_.restore(frame.snapshot);
    const Move move = frame.moves[frame.next++];
    frame.fair = execution_.is_fair(move);
    make_until_audited(frame, move);
    outlasted_ = is_in_a_counted_loop(move.thread);
    if (outlasted_ && !outlast_loop(frame, move.thread)) {
      if (frame.fair) cycles_.add_endless_loop(frame.node);
    } else if (execution_.state.fault) {
      result_.failure = path(depth_);
    } else if (execution_.state.over()) {
      link(frame, std::nullopt);
    } else if (depth_ >= kDeepest) {
      result_.doubt = fmt::format("can go on for more than {} steps", kDeepest);
      depth_ = 0;
    } else if (const std::optional<std::uint32_t> seen = enter(move.thread)) {
      link(frame, seen);
      if (nodes_[*seen].open && prove_blocked(execution_, move.thread)) result_.failure = path(depth_);
    }
  }

  [[nodiscard]] bool repeats_a_step(int thread) const {
    const ExecutionState& state = execution_.state;
    return !state.over() && state.phases[thread] == Phase::running &&
           state.polls[thread].has_been_at(state.request(thread));
  }

  // A loop that is known to count is interleaved only in its first.
  [[nodiscard]] bool is_in_a_counted_loop(int thread) const {
    return repeats_a_step(thread) && (execution_.state.is_polling(thread) ||
                                      (order_ && loops_.contains(execution_.state.request(thread).pc)));
  }

  std::uint64_t digest_of_a_turn() {
    const Digests digests = execution_.save(turn_);
    return digests.less_old_stores != 0 ? digests.less_old_stores : digests.whole;
  }

  // Runs the thread alone until it does something new. False if it does not.
  bool outlast_loop(Frame& frame, int thread) {
    if (frame.made.role != nullptr) steps_[frame.made.role].reset();
    const void* loop = execution_.state.request(thread).pc;
    // Polls that a counted loop has left make the wait that follows it look like one.
    std::optional<std::uint64_t> start =
        loops_.contains(loop) ? std::nullopt : std::optional(digest_of_a_turn());
    int patience = loops_.patience(loop, execution_.state.runtime.needs_shortcuts);
    for (; patience > 0 && is_in_a_counted_loop(thread); --patience) {
      execution_.list_moves(thread, scratch_);
      if (std::ranges::count(scratch_, Move{thread}) == 0) break;
      frame.made_moves.push_back({thread});
      frame.made.ends_call = execution_.make({thread}).ends_call;
      if (start && repeats_a_step(thread) && execution_.state.request(thread).pc == loop &&
          std::exchange(start, std::nullopt) == digest_of_a_turn()) {
        execution_.state.polls[thread].clear();
        return true;
      }
    }
    execution_.state.note(Approximation::loop_cut, loop);
    if (patience > 0 && is_in_a_counted_loop(thread)) return true;  // It must wait for its buffer.
    // The states of its early turns are still to be searched, and need not be.
    if (loops_.note(loop, patience > 0) && order_) throw Restart{};
    return patience > 0;
  }

  // Returns the node of the state if it has been seen, with a history that was as strict. No call begins or
  // returns in a cycle, so a node that is still open is found only with the same history.
  std::optional<std::uint32_t> enter(int thread) {
    if (depth_ == frames_.size()) frames_.emplace_back();
    Frame& frame = frames_[depth_];
    frame.digests = execution_.save(frame.snapshot);
    const std::optional<int> alone = order_ && depth_ > 0 && !outlasted_ ? order_->alone() : std::nullopt;
    for (std::uint64_t* digest : {&frame.digests.whole, &frame.digests.less_old_stores}) {
      if (alone && *digest != 0) *digest = mix(*digest, *alone);
    }
    frame.changes = execution_.state.changes;
    CallHistory& history = execution_.state.history;
    const Strictness strictness = merge_ ? history.strictness() : 0;
    const auto is_as_strict = [&](Strictness seen) { return history.is_as_strict(seen, strictness); };
    if (const auto seen = table_.find(frame.digests.whole, is_as_strict)) return seen;
    if (const auto seen = loop_to(frame)) return seen;

    frame.node = static_cast<std::uint32_t>(nodes_.size());
    frame.next = 0;
    execution_.list_moves(thread, frame.moves);
    if (alone) std::erase_if(frame.moves, [&](Move move) { return move.thread != *alone; });
    if (order_) order_->prune(frame.moves);
    if (nodes_.size() > kMostStatesWithNoShortcuts || frame.moves.size() > kMostMovesWithNoShortcuts)
      start_to_take_shortcuts();
    if (order_ && execution_.state.runtime.needs_shortcuts)
      prune_forgotten_blocks(execution_.state, frame.moves);
    if (symmetry_) symmetry_->prune(frame.moves);
    if (merge_) table_.add(frame.digests.whole, strictness, frame.node);
    nodes_.push_back({frame.node});
    depth_ > 0 ? cycles_.add_state(frame.node, frames_[depth_ - 1].node, frames_[depth_ - 1].made_moves)
               : cycles_.add_state(frame.node, 0, {});
    if (execution_.state.speculates()) cycles_.add_exit(frame.node);  // If it is stuck, its guess was wrong.
    if (execution_.state.may_wait_for_ever()) cycles_.add_exit(frame.node);
    if (execution_.state.kernel.withholds_a_timeout()) cycles_.add_endless_loop(frame.node);
    ++depth_;
    return std::nullopt;
  }

  // A loop that comes round to the same values has only learnt more, which lets it do nothing new. If it has
  // changed a value and changed it back, others might have read that late.
  std::optional<std::uint32_t> loop_to(const Frame& frame) {
    if (merge_ && frame.digests.less_old_stores == 0) return std::nullopt;
    for (std::size_t at = depth_; at-- > 0;) {
      const Digests& earlier = frames_[at].digests;
      if (earlier.whole != frame.digests.whole &&
          (earlier.less_old_stores == 0 || earlier.less_old_stores != frame.digests.less_old_stores))
        continue;
      if (earlier.whole != frame.digests.whole && frames_[at].changes != frame.changes)
        execution_.state.note(Approximation::loop_cut, nullptr);
      return frames_[at].node;
    }
    return std::nullopt;
  }

  // The frame's last move leads to that node, or else to the end.
  void link(const Frame& frame, std::optional<std::uint32_t> to) {
    Node target = to ? nodes_[*to] : Node{.open = false};
    Node& node = nodes_[frame.node];
    const int thread = frame.moves[frame.next - 1].thread;
    if (target.open) node.low = std::min(node.low, target.low);
    if (frame.fair) target.open ? cycles_.add_move(frame.node, *to) : cycles_.add_exit(frame.node);
    if (frame.made.role != nullptr) {
      target.longest[thread] =
          static_cast<std::uint16_t>((frame.made.ends_call ? 0 : target.longest[thread]) + frame.steps);
      std::optional<int>& most = steps_.try_emplace(frame.made.role, 0).first->second;
      most =
          most && !target.open ? std::optional(std::max<int>(*most, target.longest[thread])) : std::nullopt;
    }
    for (int other = 0; other < kThreads; ++other)
      node.longest[other] = std::max(node.longest[other], target.longest[other]);
  }

  void leave() {
    Frame& frame = frames_[--depth_];
    if (nodes_[frame.node].low == frame.node) close_component(frame);
    if (depth_ > 0) link(frames_[depth_ - 1], frame.node);
  }

  void close_component(Frame& root) {
    Node all{.open = false};
    cycles_.for_each_from(root.node, [&](std::uint32_t member) {
      for (int thread = 0; thread < kThreads; ++thread)
        all.longest[thread] = std::max(all.longest[thread], nodes_[member].longest[thread]);
    });
    cycles_.for_each_from(root.node, [&](std::uint32_t member) { nodes_[member] = all; });
    const auto [hang, doubt] = cycles_.finish(root.node);
    if (doubt) {
      result_.doubt =
          "has a loop that counts its turns or its timeouts, and that does not end while nothing else can "
          "happen";
      result_.stuck = true;
      depth_ = 0;
    }
    if (!hang) return;
    result_.failure = path(depth_);
    result_.failure->insert(result_.failure->end(), hang->begin(), hang->end());
    execution_.restore(root.snapshot);
    for (const Move& move : *hang) execution_.make(move);
    declare_hang(execution_.state);
  }

  [[nodiscard]] Schedule path(std::size_t depth) const {
    Schedule schedule;
    for (std::size_t at = 0; at < depth; ++at)
      schedule.insert(schedule.end(), frames_[at].made_moves.begin(), frames_[at].made_moves.end());
    return schedule;
  }

  Execution& execution_;
  bool merge_;
  std::optional<PartialOrder> order_;
  std::optional<Symmetry> symmetry_;
  std::size_t most_states_ = most_states();
  std::deque<Frame> frames_;  // Those past `depth_` are kept for their memory.
  std::size_t depth_ = 0;
  StateTable table_;
  std::vector<Node> nodes_;
  Cycles cycles_;
  std::vector<Move> scratch_;
  Snapshot turn_;
  bool outlasted_ = false;  // The last move went on through a counted loop.
  CountedLoops& loops_ = execution_.state.runtime.counted_loops();
  std::map<const char*, std::optional<int>> steps_;
  Searched result_;
};

}  // namespace

GoOn for_the_next(Seconds time, GoOn outer) {
  return [end = std::chrono::steady_clock::now() + time, outer = std::move(outer)] {
    return std::chrono::steady_clock::now() < end && (!outer || outer());
  };
}

void take_most(MostSteps& most, const MostSteps& more) {
  for (const auto& [role, steps] : more) {
    std::optional<int>& own = most.try_emplace(role, 0).first->second;
    own = own && steps ? std::max(own, steps) : std::nullopt;
  }
}

Searched search(Execution& execution, const GoOn& go_on, Reductions reductions) {
  return Search(execution, reductions).run(go_on);
}

void share_memory_among(const std::atomic<int>& processes) { sharers_of_memory = &processes; }

}  // namespace bhat::exploration
