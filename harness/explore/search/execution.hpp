#pragma once

#include <bhat/explore.hpp>

#include "explore/judge/call_history.hpp"
#include "explore/judge/monitor.hpp"
#include "explore/memory/late_loads.hpp"
#include "explore/memory/memory_model.hpp"
#include "explore/search/subject_runtime.hpp"

namespace bhat::exploration {

struct Move {
  int thread = 0;
  bool flush = false;  ///< A buffered store of the thread's reaches memory; or else the thread takes a step.
  int way = 0;         ///< Which store leaves, which is read, or which call is made.

  bool operator==(const Move&) const = default;
};

using Schedule = std::vector<Move>;

struct Fault {
  Kind kind;
  Witness witness;  ///< A checker's; or only a sentence, with `{}` for the name of `range`.
  Range range;
  std::optional<Race> race;
  const void* pc = nullptr;  ///< Of a bad access.
};

/// An atomic access or a fence in the subject's code.
struct Site {
  const void* pc;
  Act act;
  Order order;
  bool fixed = false;  ///< It is a fence inside some other operation, whose order the code does not choose.
  auto operator<=>(const Site&) const = default;
};

struct Rules {
  Memory memory = Memory::sc;
  bool reduce = true;
  Races races = Races::report;
  std::map<Site, Order> orders;     ///< In place of those in the code.
  std::set<LateValue> late_values;  ///< What load buffering is tried with.
  bool outcomes = false;            ///< Executions with other results are never merged.
  bool only_damage = false;         ///< An execution with a whole value out of order is dropped.
};

/// One script under one memory model: a state, and the moves that lead on from it. A runtime takes one at a
/// time. All that runs the subject may throw Restart or Unmodelled.
class Execution {
 public:
  Execution(SubjectRuntime& runtime, const Script& script, const Rules& rules, Trace* trace = nullptr);

  /// Those that a sequential machine would make come first, and of those, `preferred`'s.
  void list_moves(int preferred, std::vector<Move>& moves);

  /// False if it reads an old value, or is otherwise a choice that a machine need never make.
  [[nodiscard]] bool is_fair(Move move) const {
    return move.way == 0 || (!memory_->remembers() && move.flush) ||
           (!move.flush && (chooses_call(move.thread) || chooses(move.thread)));
  }

  struct Made {
    const char* role =
        nullptr;  ///< Of the call that it was a step of; null if it only chose, or was in leave_thread.
    bool ends_call = false;
  };
  Made make(Move move);

  /// Whether that move is a load of a store that has yet to be made.
  bool loads_late(Move move);
  /// Such a store is still awaited, so the execution may not be a real one.
  [[nodiscard]] bool speculates() const { return late_ != nullptr && late_->any(); }

  /// Every call has returned, or a guess proved wrong, or there is a fault.
  [[nodiscard]] bool over() const { return fault_ || dropped_ || ended_; }
  [[nodiscard]] const std::optional<Fault>& fault() const { return fault_; }
  /// The search has found that nothing can follow but the same states over again.
  void declare_hang();
  /// After a race: lets the thread make the write that it announced, so that the trace has its value.
  void complete_write(int thread);
  /// Makes it a fault if the thread claims never to wait, but left alone would go round a loop for ever.
  bool prove_blocked(int thread);

  /// Whether the thread is about to look where it has looked several times, with nothing changed since.
  [[nodiscard]] bool polls(int thread) const;
  [[nodiscard]] const void* next_pc(int thread) const { return runtime_.fiber(thread).request().pc; }
  void forget_polls() {
    for (std::vector<Poll>& polls : polls_) polls.clear();
  }
  /// Whether the ways of its next step are the calls that it may make.
  [[nodiscard]] bool chooses_call(int thread) const { return phases_[thread] == Phase::starting; }
  /// How often memory has changed.
  [[nodiscard]] std::uint64_t changes() const { return changes_; }

  struct Digests {
    std::uint64_t whole;
    std::uint64_t less_old_stores;  ///< 0 unless the model has any.
  };
  Digests save(Snapshot& snapshot);
  void restore(Snapshot& snapshot);

  [[nodiscard]] const Workload& workload() const { return *workload_; }
  [[nodiscard]] const CallHistory& history() const { return history_; }
  [[nodiscard]] const std::optional<Monitor>& monitor() const { return monitor_; }

  /// Of all the moves that have been made.
  [[nodiscard]] const std::set<Site>& sites() const { return sites_; }
  [[nodiscard]] const std::set<LateValue>& late_values() const;
  [[nodiscard]] Approximations approximations() const;
  void note(Approximation approximation, const void* pc) {
    memory_->approximations.emplace(approximation, pc);
  }
  /// A block that was left, with no pointer to it, once the object was destroyed.
  [[nodiscard]] const std::optional<Heap::Block>& leak() const { return leak_; }
  [[nodiscard]] bool frees() const { return frees_; }
  /// Whether any of them ended a read that was not busy, or a call on an object that is not an ACM.
  [[nodiscard]] bool answers() const { return answers_; }

  /// If set, it gathers the results of each execution that ends.
  std::set<std::string>* outcomes = nullptr;

 private:
  enum class Phase : std::int32_t { starting, running, joining, done };

  struct Poll {
    std::uint64_t site;
    std::uint64_t result;
    std::uint64_t count;
  };

  // How a thread's next step differs in the shadow.
  enum class Dependence : std::uint8_t { none, value, step };
  struct NextStep {
    std::uint64_t kind = 0;
    Bits value = 0;
  };
  using NextSteps = PerThread<NextStep>;

  // What a fiber needs, and finds at one address for as long as it lasts.
  struct Task {
    Execution* execution;
    int thread;
  };

  void run_alone(int thread, Fiber::Body body);
  void destroy();
  static std::uint64_t perform(void* task);
  void reach_next_call(int thread);
  void start_call(int thread, int option);
  void begin_call(int thread);
  void end_call(int thread);
  void resume(int thread);
  bool end_call_unless_a_step(int thread);
  void run_on(int thread);
  bool answer(int thread);
  bool answer_annotation(int thread, Request& request);
  bool answer_access(int thread, Request& request);
  bool allocate(int thread, Request& request, std::optional<int> way);
  void note_if_uninitialised(const Access& access);
  bool may_access(int thread, Request& request);
  Access access_of(int thread);
  int ways(int thread);
  void step(int thread, int way);
  void note_poll(int thread, const Request& request);
  void flush(int thread, int way);
  void note_race();
  void settle();
  [[nodiscard]] std::string outcome() const;
  void judge(Range value_buffer);
  void fail(Kind kind, int thread, std::string_view what, Range range = {});
  [[nodiscard]] bool chooses(int thread) const;
  [[nodiscard]] bool touches(std::string_view role, Range range) const;
  [[nodiscard]] bool separation_is_a_step() const;
  Digests keep(Snapshot& snapshot);
  Digests keep_world(Snapshot& snapshot);
  Made make_once(Move move);
  void make_in_shadow(Move move);
  NextSteps next_steps();
  bool waits_for_late_loads(int thread);
  void face_deferred_faults();

  SubjectRuntime& runtime_;
  const Rules& rules_;
  std::unique_ptr<Workload> workload_;
  std::unique_ptr<MemoryModel> memory_;
  LateLoads* late_ = memory_->late_loads();
  CallHistory history_;
  std::optional<Monitor> monitor_;
  PerThread<Task> tasks_{};
  std::set<Site> sites_;
  std::optional<Heap::Block> leak_;
  bool frees_ = false;
  bool answers_ = false;

  PerThread<Phase> phases_{Phase::done, Phase::done, Phase::done, Phase::done};
  PerThread<std::vector<Poll>> polls_;
  std::uint64_t changes_ = 0;

  Snapshot shadow_;
  Snapshot aside_;
  Digests shadow_digests_{};
  PerThread<Dependence> dependence_{};
  std::vector<Race> deferred_races_;
  std::int32_t deferred_race_ = 0;  // From 1.
  std::vector<std::byte>
      unjudged_;  // The value buffer of a call whose result may be wrong, and one byte more.

  int ghost_depth_ = 0;
  std::optional<Word> result_;  // Of the call that ended in this move.
  std::optional<Fault> fault_;
  bool dropped_ = false;
  bool ended_ = false;
};

}  // namespace bhat::exploration
