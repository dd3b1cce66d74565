// The order in which the threads of a stepping round take turns. Only one runs at a time.
#pragma once

#include <bhat/setting.hpp>

#include <optional>
#include <vector>

#include "basics/random.hpp"
#include "recording/stack.hpp"

namespace bhat::stress {

enum class TurnEnd : std::uint8_t { stopped, waiting, returned };

/// What a stepping round is to do, and has done. It fits in shared memory.
struct TurnLog {
  static constexpr std::size_t kMost = 2048;

  struct Made {
    Turn turn;
    std::uint64_t operation;  ///< As `ThreadLog::position` gives it.
    TurnEnd end;
    recording::Stack stack;  ///< Where it stopped, or its last access. Only if the turns were given.
  };

  std::size_t given_count;  ///< With none, they are drawn at random.
  std::array<Turn, kMost> given;
  std::size_t made_count;
  std::array<Made, kMost> made;
};

/// Few faults need more than three stops, and each further one makes the right ones rarer. So the turns come
/// in episodes: up to four stops at random accesses, by turns, and then whole operations until all have
/// returned.
class TurnOrder {
 public:
  TurnOrder(const Setting& setting, TurnLog& log);

  /// Nothing once there are no more.
  std::optional<Turn> next();
  /// The turn that `next` gave has ended, after so many accesses.
  void end_turn(const TurnLog::Made& made, std::uint32_t accesses);

  /// Whether the accesses of a whole operation must be counted or traced.
  [[nodiscard]] bool needs_steps() const;

 private:
  struct Thread {
    bool open = false;        // It is in an operation.
    std::uint32_t done = 0;   // Accesses, in that one.
    std::uint32_t usual = 0;  // In an operation that nothing disturbs.
  };

  void draw_episode();
  void queue(int thread, bool stops) { queued_[queued_count_++] = {thread, stops ? 1U : 0U}; }
  int other_than(int thread);
  [[nodiscard]] std::optional<Turn> closing_turn();

  const Setting& setting_;
  TurnLog& log_;
  Random random_;
  std::vector<Thread> threads_;
  std::array<Turn, 32> queued_;  // A signal handler cannot allocate.
  std::size_t queued_count_ = 0;
  std::size_t taken_ = 0;
  int closing_turns_ = 0;
};

}  // namespace bhat::stress
