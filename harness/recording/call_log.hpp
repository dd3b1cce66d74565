// What the threads record in one round on an object that is not an ACM. Like a log, it outlasts a crash.
#pragma once

#include <bhat/tally.hpp>

#include <atomic>

#include "basics/fixed_text.hpp"
#include "machine/instructions.hpp"
#include "recording/object_history.hpp"

namespace bhat::recording {

/// A round is many episodes. In each, every thread makes a few calls on a new object, so that each history is
/// quick to check, and a witness has a short past.
struct CallLog {
  static constexpr std::size_t kMostCalls = 4096;
  static constexpr int kMostThreads = abi::kMostOfARole;

  struct Entry {
    RecordedCall call;
    std::array<char, 48> name;  ///< `call` has only its address, which is the worker's.
  };

  struct alignas(machine::kApart) Lane {
    std::atomic<std::size_t> begun;
    std::array<Entry, kMostCalls> entries;
  };

  struct Episode {
    int variant;
    int length;
    std::size_t first;  ///< Where its calls start in each thread's lane.
  };

  /// It is reached in the worker, since a model is the subject's own code.
  struct Judgement {
    Outcome outcome;
    std::size_t episode;  ///< The first that does not hold, or else the last.
    Kind kind;
    FixedText<2048> sentence;  ///< Or the reason.
    std::optional<std::size_t> culprit;
    std::size_t count;
    std::array<Operation, 512> operations;
  };

  void rewind();

  /// Stamps start near 0, and each end is later by `skew`. The opening comes first, and the closing last.
  [[nodiscard]] std::vector<RecordedCall> calls_of(std::size_t episode, Stamp skew) const;

  /// The calls, and how many others each overlapped. An episode with any overlap is one meeting.
  [[nodiscard]] Tally tally() const;

  std::size_t episode_count;
  std::array<Episode, kMostCalls> episodes;
  std::array<Lane, kMostThreads> lanes;
  int opening_calls;  ///< In each episode.
  int closing_calls;
  Lane openings;
  Lane closings;
  Judgement judgement;
};

}  // namespace bhat::recording
