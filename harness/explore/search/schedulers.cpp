#include "explore/search/schedulers.hpp"

#include <algorithm>

namespace bhat::exploration {
namespace {

bool can_move(std::span<const Move> moves, int thread) {
  return std::ranges::count(moves, thread, &Move::thread) > 0;
}

// Each thread keeps its turn for a time that is typical of it.
class Turns final : public Scheduler {
 public:
  explicit Turns(Random& random) : random_(random) {
    for (std::uint32_t& length : lengths_) length = 2U << random.between(0, random.among({2U, 5U, 10U}));
  }

  int choose(std::span<const Move> moves) override {
    if (thread_ < 0 || random_.one_in(lengths_[thread_]) || !can_move(moves, thread_))
      thread_ = random_.among(moves).thread;
    return thread_;
  }

 private:
  Random& random_;
  PerThread<std::uint32_t> lengths_{};
  int thread_ = -1;
};

// The thread of highest priority runs, and a few times in a schedule it drops to the lowest (after PCT, by
// Burckhardt, Kothari, Musuvathi and Nagarakatte). That finds a fault which needs only a few switches.
class Priorities final : public Scheduler {
 public:
  Priorities(const Workload& workload, Random& random) : random_(random) {
    std::uint32_t calls = 0;
    for (int thread = 0; thread < workload.threads(); ++thread) {
      calls += workload.calls(thread);
      order_.insert(order_.begin() + random.between(0, thread), thread);
    }
    between_drops_ = 2 + calls * random.among({4U, 8U, 24U}) / random.between(2, 8);
  }

  int choose(std::span<const Move> moves) override {
    const auto first = std::ranges::find_if(order_, [&](int thread) { return can_move(moves, thread); });
    const int thread = *first;
    if (random_.one_in(between_drops_)) std::rotate(first, first + 1, order_.end());
    return thread;
  }

 private:
  Random& random_;
  std::vector<int> order_;
  std::uint32_t between_drops_;
};

// One thread is held at one place in its code until another changes the bytes that it is about to use,
// however many laps of a ring that takes. It then runs at once, until it is held there again.
class HoldUntilChanged final : public Scheduler {
 public:
  HoldUntilChanged(const ExecutionState& state, Random& random)
      : state_(state),
        others_(random),
        thread_(static_cast<int>(random.between(0, state.workload->threads() - 1))),
        steps_to_the_place_(random.between(0, random.among({3U, 16U}))),
        changes_needed_(random.among({1U, 1U, 1U, 2U})) {}

  int choose(std::span<const Move> moves) override {
    if (!can_move(moves, thread_)) return others_.choose(moves);
    if (held_.size == 0) hold_if_there();
    if (held_.size > 0 && look() != seen_) {
      seen_ = look();
      --changes_to_go_;
    }
    rest_.clear();
    std::ranges::copy_if(moves, std::back_inserter(rest_), [&](Move move) { return move.thread != thread_; });
    if (held_.size > 0 && changes_to_go_ > 0 && !rest_.empty()) return others_.choose(rest_);
    held_ = {};
    return thread_;
  }

 private:
  [[nodiscard]] Bits look() const { return abi::peek(held_.start, std::min(held_.size, sizeof(Bits))); }

  void hold_if_there() {
    if (state_.phases[thread_] != Phase::running || state_.memory->flushes(thread_) > 0) return;
    const Request& next = state_.request(thread_);
    if (next.act > Act::weak_cas || !state_.arena.place_of(range_of(next))) return;
    if (place_ == nullptr && steps_to_the_place_-- == 0) place_ = next.pc;
    // A call that comes back to the place is let through, or it might never end.
    if (next.pc != place_ || state_.history.call_of(thread_) == call_held_) return;
    call_held_ = state_.history.call_of(thread_);
    held_ = range_of(next);
    seen_ = look();
    changes_to_go_ = changes_needed_;
  }

  const ExecutionState& state_;
  Turns others_;
  int thread_;
  std::uint32_t steps_to_the_place_;
  std::uint32_t changes_needed_;
  std::uint32_t changes_to_go_ = 0;
  const void* place_ = nullptr;
  int call_held_ = -1;
  Range held_;
  Bits seen_ = 0;
  std::vector<Move> rest_;
};

}  // namespace

std::unique_ptr<Scheduler> draw_scheduler(const ExecutionState& state, Random& random) {
  const std::uint32_t sort = random.between(0, 3);
  if (sort == 0) return std::make_unique<Priorities>(*state.workload, random);
  if (sort == 1) return std::make_unique<HoldUntilChanged>(state, random);
  return std::make_unique<Turns>(random);
}

}  // namespace bhat::exploration
