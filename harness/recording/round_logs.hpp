#pragma once

#include <bhat/setting.hpp>

#include "recording/call_log.hpp"
#include "recording/thread_log.hpp"

namespace bhat::recording {

/// All that a round records, for any kind of subject. It starts as zeroed pages, of which a run touches few.
struct RoundLogs {
  static constexpr std::size_t kMostMoves = std::size_t{1} << 23;

  [[nodiscard]] std::span<ThreadLog> of(const Setting& setting) {
    return std::span(by_thread).first(threads(setting));
  }
  [[nodiscard]] std::span<const ThreadLog> of(const Setting& setting) const {
    return std::span(by_thread).first(threads(setting));
  }

  void rewind(const Setting& setting) {
    calls.rewind();
    // Producers start level, so that a round's values lie in one range.
    std::int64_t latest = 0;
    for (const ThreadLog& log : of(setting).first(setting.writers))
      latest = std::max(latest, log.side.latest);
    for (int thread = 0; thread < threads(setting); ++thread) {
      ThreadLog& log = by_thread[thread];
      log.side.payload = &payloads[thread * room_for(buffer_size(setting))];
      log.side.writer = thread;
      log.side.writers = setting.writers;
      log.side.reader = thread - setting.writers;
      if (is_writer(setting, thread)) log.side.latest = latest;
      log.room_for_moves = room_for_moves(setting);
      log.moves = setting.batch > 0 ? &moves[thread * log.room_for_moves] : nullptr;
      log.rewind(buffer_size(setting));
    }
  }

  /// Of each thread's value, or batch of values.
  static std::size_t buffer_size(const Setting& setting) {
    return std::size_t{setting.payload} * std::max(1U, setting.batch);
  }
  static std::size_t room_for_moves(const Setting& setting) { return kMostMoves / threads(setting); }

  static constexpr std::size_t room_for(std::size_t payload) {
    return (payload + ThreadLog::kGuard) / 65536 * 65536 + 65536;
  }
  static constexpr int most_threads(std::size_t payload) {
    return static_cast<int>(sizeof payloads / room_for(payload));
  }

  alignas(65536) std::array<std::byte, 5 * (kMaxPayload + 65536)> payloads;  ///< Each thread's value.
  std::array<std::int64_t, kMostMoves> moves;  ///< A queue's threads share it out.
  bool left_undrained;                         ///< The queue cannot go on to another round.
  CallLog calls;
  std::array<ThreadLog, kMaxReaders + 1> by_thread;
};

}  // namespace bhat::recording
