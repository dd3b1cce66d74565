#include "explore/search/shrink.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace bhat::exploration {
namespace {

int calls_in(const Script& script) {
  return std::accumulate(script.lengths.begin(), script.lengths.end(), 0);
}

// Calls, then steps; then whatever a reader would not expect: a switch, a store that lingers, an old value.
auto cost_of(const Counterexample& example) {
  const Schedule& schedule = example.schedule;
  int surprises = 0;
  for (std::size_t at = 0; at < schedule.size(); ++at)
    surprises +=
        (schedule[at].way > 0 ? 1 : 0) + (at > 0 && schedule[at].thread != schedule[at - 1].thread ? 1 : 0);
  std::size_t lateness = 0;
  for (std::size_t at = 0; at < schedule.size(); ++at) lateness += schedule[at].flush ? at : 0;
  return std::tuple(calls_in(example.script), schedule.size(), surprises, lateness);
}

class Shrinker {
 public:
  Shrinker(Explorer& explorer, Counterexample example, Seconds time)
      : explorer_(explorer), best_(std::move(example)), go_on_(for_the_next(time)) {}

  Counterexample run() && {
    while (go_on_() && (fewer_calls() || fewer_steps() || fewer_switches())) {
    }
    return std::move(best_);
  }

 private:
  bool take(std::optional<Counterexample> other) {
    if (!other || other->kind != best_.kind || cost_of(*other) >= cost_of(best_)) return false;
    best_ = std::move(*other);
    return true;
  }

  bool offer(const Schedule& schedule) {
    return go_on_() && take(explorer_.follow(best_.script, best_.rules, schedule, go_on_));
  }

  bool fewer_calls() {
    constexpr int kSearchable = 12;
    return std::ranges::any_of(explorer_.kind().smaller_than(best_.script), [&](const Script& script) {
      if (!go_on_()) return false;
      if (take(explorer_.follow(script, best_.rules, best_.schedule, go_on_))) return true;
      if (calls_in(script) > kSearchable || std::ranges::count(searched_, script) > 0) return false;
      searched_.push_back(script);
      return take(explorer_.exhaust(script, best_.rules, for_the_next(Seconds{0.2}, go_on_)).counterexample);
    });
  }

  bool fewer_steps() {
    bool any = false;
    for (std::size_t width = std::bit_floor(best_.schedule.size()); width > 0; width /= 2) {
      for (std::size_t at = 0; at + width <= best_.schedule.size() && go_on_();) {
        Schedule schedule = best_.schedule;
        schedule.erase(schedule.begin() + std::ptrdiff_t(at), schedule.begin() + std::ptrdiff_t(at + width));
        const bool taken = offer(schedule);
        any = any || taken;
        if (!taken) at += width;
      }
    }
    return any;
  }

  // A move may take its first way, or go earlier, with or without the rest of its thread's turn.
  bool fewer_switches() {
    for (std::size_t at = 0; at < best_.schedule.size() && go_on_(); ++at) {
      const Schedule now = best_.schedule;
      Schedule schedule = now;
      if (std::exchange(schedule[at].way, 0) > 0 && offer(schedule)) return true;
      const auto other = [&](const Move& move) { return move.thread != now[at].thread; };
      const auto turn_end = std::find_if(now.begin() + std::ptrdiff_t(at), now.end(), other) - now.begin();
      for (std::ptrdiff_t to = std::ptrdiff_t(at) - 1; to >= 0 && std::ptrdiff_t(at) - to < 40; --to) {
        for (const std::ptrdiff_t end : std::set{std::ptrdiff_t(at) + 1, turn_end}) {
          schedule = now;
          std::rotate(schedule.begin() + to, schedule.begin() + std::ptrdiff_t(at), schedule.begin() + end);
          if (schedule != now && offer(schedule)) return true;
        }
      }
    }
    return false;
  }

  Explorer& explorer_;
  Counterexample best_;
  GoOn go_on_;
  std::vector<Script> searched_;
};

}  // namespace

Counterexample shrink(Explorer& explorer, Counterexample example, Seconds time) {
  try {
    return Shrinker(explorer, example, time).run();
  } catch (const Unmodelled&) {
    return example;  // Another path did what cannot be modelled, but this one stands.
  }
}

}  // namespace bhat::exploration
