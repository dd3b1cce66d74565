#pragma once

#include "explore/execution/kernel.hpp"
#include "explore/execution/polls.hpp"
#include "explore/execution/rules.hpp"
#include "explore/execution/subject_runtime.hpp"
#include "explore/judge/call_history.hpp"
#include "explore/memory/late_loads.hpp"

namespace bhat::exploration {

enum class Phase : std::int32_t { starting, running, joining, done };

struct Digests {
  std::uint64_t whole;
  std::uint64_t less_old_stores;  ///< 0 unless the model has any.
};

/// What any move so far has shown. A restore leaves it.
struct Observed {
  std::set<Site> sites;
  std::optional<Heap::Block> leak;
  bool frees = false;
  bool answers = false;
  std::map<const char*, unsigned> results;    ///< As Answers.
  std::set<std::string>* outcomes = nullptr;  ///< If set, it gathers the results of each execution that ends.
  PerThread<int> first_twins{0, 1, 2, 3};     ///< Threads with the same one have each other's outcomes too.
};

/// Where an execution stands. `lifetime`, `calls` and `requests` move it on.
struct ExecutionState {
  ExecutionState(SubjectRuntime& its_runtime, const Script& script, const Rules& its_rules);

  [[nodiscard]] Request& request(int thread) const { return runtime.fiber(thread).request(); }
  [[nodiscard]] Caller caller(int thread) const { return {thread, history.call_of(thread)}; }
  [[nodiscard]] const abi::Op& op(int thread) const { return history.op(thread, history.call_of(thread)); }
  [[nodiscard]] bool separation_is_a_step() const {
    return parts.separates_calls && memory->separation_is_a_step();
  }
  [[nodiscard]] bool is_polling(int thread) const {
    return phases[thread] == Phase::running && polls[thread].repeat_at(request(thread));
  }
  /// A late load awaits its store, so the execution may not be a real one.
  [[nodiscard]] bool speculates() const { return late != nullptr && late->any(); }
  /// Every call has returned, or a guess proved wrong, or there is a fault.
  [[nodiscard]] bool over() const { return fault || dropped || ended; }
  /// The readers of a mailbox may wait for ever once its last value has been taken, and a queue's
  /// producers once it is full and its consumers have ended.
  [[nodiscard]] bool may_wait_for_ever() const;
  [[nodiscard]] bool writers_wait_for_room() const;
  /// After `first`, and once it has ended with those of the drain.
  [[nodiscard]] std::vector<RecordedCall> calls_after(const std::vector<RecordedCall>& first) const;
  [[nodiscard]] Approximations approximations() const;

  void trace(int thread, const Request& event) const {
    if (memory->trace != nullptr) memory->trace->add({caller(thread), event});
  }
  void note(Approximation approximation, const void* pc) const {
    memory->approximations.emplace(approximation, pc);
  }
  void forget_polls() { std::ranges::for_each(polls, &Polls::clear); }

  // Each of these may set `fault`.
  void fail(Kind kind, int thread, std::string_view what, Range range = {});
  void judge(Range value_buffer);
  void note_race();

  Digests keep(Snapshot& snapshot);

  SubjectRuntime& runtime;
  Arena& arena = runtime.arena();
  Sharing& sharing = runtime.sharing();
  const Rules& rules;
  std::unique_ptr<Workload> workload;
  const Workload::Parts& parts = workload->parts();
  std::unique_ptr<MemoryModel> memory;
  LateLoads* late = memory->late_loads();
  CallHistory history{*workload, rules.outcomes || !rules.reduce};
  std::optional<Monitor> monitor;
  Kernel kernel{*this};
  Observed observed;

  // Calls that were made alone, and are no steps.
  std::vector<RecordedCall> opening;
  std::vector<RecordedCall> abridged_opening;
  const std::vector<RecordedCall>* drain = nullptr;
  std::unordered_map<std::uint64_t, std::vector<RecordedCall>>
      drains;  ///< By the digest of the memory before.
  bool draining = false;

  PerThread<Phase> phases{Phase::done, Phase::done, Phase::done, Phase::done};
  PerThread<Polls> polls;
  std::uint64_t changes = 0;  ///< How often memory has changed.

  // Faults that wait for the execution to become real.
  std::vector<Race> deferred_races;
  std::int32_t deferred_race = 0;   ///< From 1.
  std::vector<std::byte> unjudged;  ///< The value buffer of a doubtful call, and one byte more.

  int ghost_depth = 0;         ///< Above 0, requests are answered at once.
  std::optional<Word> result;  ///< Of the call that ended in this move.
  bool only_loaded = false;    ///< This move was a load, or a failed update, and no fruitless turn of a loop.
  std::optional<Fault> fault;
  bool dropped = false;
  bool ended = false;
};

}  // namespace bhat::exploration
