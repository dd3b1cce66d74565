#pragma once

#include <bhat/setting.hpp>

#include "recording/call_log.hpp"
#include "recording/thread_log.hpp"

namespace bhat::recording {

/// All that a round records, for any kind of subject. It starts as zeroed pages, of which a run touches few.
struct RoundLogs {
  [[nodiscard]] std::span<ThreadLog> of(const Setting& setting) {
    return std::span(by_thread).first(threads(setting));
  }
  [[nodiscard]] std::span<const ThreadLog> of(const Setting& setting) const {
    return std::span(by_thread).first(threads(setting));
  }

  void rewind(const Setting& setting) {
    calls.rewind();
    for (ThreadLog& log : of(setting)) log.rewind(setting.payload);
  }

  CallLog calls;
  std::array<ThreadLog, kMaxReaders + 1> by_thread;
};

}  // namespace bhat::recording
