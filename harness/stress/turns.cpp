#include "stress/turns.hpp"

#include <algorithm>

#include "stress/tuning.hpp"

namespace bhat::stress {
namespace {

// A write, a read of it, and a read that finds nothing new show how many accesses each side makes.
constexpr std::size_t kFirstTurns = 3;

}  // namespace

TurnOrder::TurnOrder(const Setting& setting, TurnLog& log)
    : setting_(setting), log_(log), random_(setting.seed), threads_(threads(setting)) {
  log.made_count = 0;
  for (const int thread : {kWriter, setting.writers, setting.writers}) queue(thread, false);
}

bool TurnOrder::needs_steps() const { return log_.given_count > 0 || log_.made_count < kFirstTurns; }

int TurnOrder::other_than(int thread) {
  const bool writes = is_writer(setting_, thread);
  const bool has_peers = (writes ? setting_.writers : setting_.readers) > 1;
  const bool writer = !has_peers || random_.one_in(2) ? !writes : writes;
  for (;;) {
    if (const int other = draw_thread(setting_, random_, writer); other != thread) return other;
  }
}

void TurnOrder::draw_episode() {
  queued_count_ = taken_ = 0;
  int thread = random_.one_in(2) ? kWriter : other_than(kWriter);
  // A value that was written twice can be told only by a read that overlaps no write.
  for (int stops = setting_.values == Values::repeating ? 0 : random_.among({1, 2, 2, 3, 3, 3, 3, 4});
       stops > 0; --stops) {
    if (random_.one_in(5)) queue(thread, false);
    queue(thread, true);
    thread = other_than(thread);
  }
  for (int calls = random_.among({1, 2, 2, 2, 3, 4, 5}); calls > 0; --calls) queue(thread, false);
  for (int more = random_.among({1, 1, 2, 3}); more > 0; --more) queue(thread = other_than(thread), false);
}

// Each may have to wait for another, so they go round a few times.
std::optional<Turn> TurnOrder::closing_turn() {
  while (closing_turns_ < 3 * threads(setting_)) {
    const int thread = closing_turns_++ % threads(setting_);
    if (threads_[thread].open) return Turn{thread};
  }
  return std::nullopt;
}

std::optional<Turn> TurnOrder::next() {
  if (log_.made_count == TurnLog::kMost) return std::nullopt;
  if (log_.given_count > 0)
    return log_.made_count < log_.given_count ? log_.given[log_.made_count] : closing_turn();
  if (taken_ == queued_count_) {
    const std::optional<Turn> closing = closing_turn();
    if (closing || log_.made_count >= setting_.lap) return closing;
    closing_turns_ = 0;
    draw_episode();
  }
  Turn turn = queued_[taken_++];
  const std::uint32_t usual = threads_[is_writer(setting_, turn.thread) ? kWriter : setting_.writers].usual;
  // All of the usual ones too, since another path may have one more.
  if (turn.accesses > 0)
    turn.accesses =
        random_.between(1, std::max(usual, threads_[turn.thread].done + 1) - threads_[turn.thread].done);
  return turn;
}

void TurnOrder::end_turn(const TurnLog::Made& made, std::uint32_t accesses) {
  Thread& thread = threads_[made.turn.thread];
  if (log_.made_count < kFirstTurns && made.end == TurnEnd::returned)
    thread.usual = std::max(thread.usual, accesses);
  thread.open = made.end != TurnEnd::returned;
  thread.done = thread.open ? thread.done + accesses : 0;
  log_.made[log_.made_count++] = made;
}

}  // namespace bhat::stress
