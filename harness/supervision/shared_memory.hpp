// The memory that the supervisor and its worker process share.
#pragma once

#include <bhat/setting.hpp>

#include <unistd.h>

#include <array>
#include <atomic>
#include <optional>

#include "recording/call_log.hpp"
#include "recording/thread_log.hpp"
#include "stress/round.hpp"
#include "stress/timed_loop.hpp"

namespace bhat::supervision {

enum class Phase : std::uint8_t { loading, constructing, entering, running, leaving, destroying, judging };

/// Text that is cut to fit.
template <std::size_t Size>
struct Text {
  void set(std::string_view text) { size = text.copy(bytes.data(), Size); }
  [[nodiscard]] std::string get() const { return {bytes.data(), std::min(size, Size)}; }

  std::size_t size;
  std::array<char, Size> bytes;
};

struct Description {
  Text<256> name;
  Text<256> compiler;
  Text<4096> flags;
  abi::Traits traits;
  std::size_t payload_count;
  std::array<std::uint32_t, 256> payloads;
  std::optional<abi::Shape> shape;
};

struct Request {
  Setting setting;
  bool logical = false;
  std::optional<stress::TimedLoop> timed_loop;  ///< A benchmark's round, in place of the setting's stressor.
  std::optional<Stamp> judge_with_skew;         ///< Run nothing; check the last round's episodes.
  bool retire = false;                          ///< Run nothing; only destroy the object.
};

struct Reply {
  bool pins_held = false;
  double seconds = 0;
};

/// The verdict on a round's episodes. It is reached in the worker, since a model is the subject's own code.
struct Judgement {
  Outcome outcome;
  std::size_t episode;  ///< The first that does not hold, or else the last.
  Kind kind;
  Text<2048> sentence;  ///< Or the reason.
  std::optional<std::size_t> culprit;
  std::size_t count;
  std::array<Operation, 512> operations;
};

/// The two take turns, by a byte over a socket. It starts as zeroed pages, of which a run touches few.
struct SharedMemory {
  Description description;
  Request request;
  Reply reply;
  Text<4096> error;  ///< Not empty if the harness, rather than the subject, failed.
  Text<128> excuse;  ///< Not empty if the worker died, but through no fault that is surely the subject's.
  stress::Findings findings;
  std::atomic<Phase> phase;
  std::atomic<int> fatal_thread;  ///< One more than the thread that took a fatal signal; 0 if not known.
  Judgement judgement;
  recording::CallLog calls;
  std::array<recording::ThreadLog, kMaxReaders + 1> thread_logs;
};

/// Ends the worker process for a reason that is not the subject's fault.
[[noreturn]] inline void give_up(SharedMemory& shared, std::string_view reason) {
  shared.error.set(reason);
  _exit(1);
}

}  // namespace bhat::supervision
