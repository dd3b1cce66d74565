// What the threads of one round share.
#pragma once

#include <bhat/setting.hpp>
#include <bhat/tally.hpp>

#include <pthread.h>

#include <atomic>
#include <span>

#include "machine/mapping.hpp"
#include "recording/thread_log.hpp"
#include "recording/value_table.hpp"
#include "stress/effects.hpp"
#include "stress/turns.hpp"

namespace bhat::stress {

/// On cache lines of its own, so that the harness's signals disturb only those who wait for them.
template <class T>
struct alignas(machine::kApart) PaddedAtomic : std::atomic<T> {
  using std::atomic<T>::operator=;
};

/// One operation that could not finish while another was frozen.
struct Wait {
  struct Place {
    int thread = 0;
    std::size_t burst = 0;
  };
  Place frozen;
  Place waiting;
  recording::Stack frozen_at;
};

/// What the freezes of all rounds so far have shown.
struct Findings {
  /// So many waits break a claim never to wait.
  static constexpr std::uint64_t kToConvict = 2;

  Progress writer;
  Progress reader;
  Wait last_wait;
  std::uint64_t slowest = 0;  ///< The most ticks that an operation took and still finished by itself.
  std::atomic<std::uint64_t> heartbeat{0};  ///< Tells the watchdog that a long freeze is ours.
  std::atomic<bool> try_a_write{false};     ///< The watchdog asks whether a write would free a stuck reader.
  std::atomic<bool> out_of_writes{false};   ///< In this round, none was left to free a reader.
  std::array<Effects, 2> effects{};         ///< The writer's, and the readers'.
};

/// Whose turn it is in a stepping round. Only that thread uses `order` and `turn`.
struct Baton {
  std::optional<TurnOrder> order;
  Turn turn;
  std::array<pthread_t, kMaxReaders + 1> threads;
  std::atomic<int> ready;
  alignas(machine::kApart) std::atomic<int> holder{-1};
  PaddedAtomic<std::uint64_t> pulse;      ///< It goes up with each step and each turn.
  PaddedAtomic<bool> unstepped;           ///< The holder is in an operation, and runs by itself.
  PaddedAtomic<std::uint64_t> nudged_at;  ///< The pulse at which a thread was last sent a signal.
};

class RoundThread;

/// What the threads do in a benchmark's round.
enum class TimedLoop : std::uint8_t {
  writes_alone,
  reads_alone,
  together,  ///< Both sides as fast as they can.
  singly,    ///< Both sides, with each operation between stamps of its own.
};

/// What a thread does in place of an ACM's bursts of writes or reads. The stressors stay the same.
class Driver {
 public:
  virtual ~Driver() = default;
  /// Before the round's time starts to run.
  virtual void start(RoundThread& self) = 0;
  /// Up to `count` operations between two stamps. Returns how many took effect.
  virtual std::uint32_t run_burst(RoundThread& self, std::uint32_t count) = 0;
  /// Once the round is over. The other threads' calls may be waiting for this one's.
  virtual void finish(RoundThread& self) = 0;
  /// In place of a stressor and `finish`, if its kind can be timed.
  virtual void run_timed(RoundThread& /*self*/, TimedLoop /*loop*/) {}
};

struct Round {
  const Setting& setting;
  const abi::Instance& instance;
  std::span<recording::ThreadLog> thread_logs;
  const machine::Mapping& pages;  ///< The object's.
  std::span<std::byte> object;
  std::span<std::byte> cold;  ///< More than the inner caches hold; a power of two.
  Findings& findings;
  bool logical = false;
  Driver* driver = nullptr;
  TurnLog* turns = nullptr;
  const recording::ValueTable* values = nullptr;  ///< In place of the usual ones.
  bool threads_look_alike = false;  ///< The subject has no means to tell which of them calls it.

  PaddedAtomic<bool> over;
  PaddedAtomic<bool> overtime;  ///< A lap is being run, and is worth finishing.
  PaddedAtomic<int> arrived;
  PaddedAtomic<int> readers_done;
  PaddedAtomic<std::int64_t> logical_clock;
  PaddedAtomic<int> turn;
  PaddedAtomic<std::uint64_t> laps_asked;
  PaddedAtomic<std::uint64_t> laps_run;
  PaddedAtomic<bool> lap_is_stuck;  ///< The last one was given up.
  std::array<PaddedAtomic<std::uint64_t>, kMaxReaders + 1> ticks;
  Baton baton;
};

}  // namespace bhat::stress
