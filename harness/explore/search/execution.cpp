// The life of threads and calls. requests.cpp has what happens inside a call.
#include "explore/search/execution.hpp"

#include <bhat/error.hpp>
#include <bhat/setting.hpp>

#include <fmt/format.h>

#include <algorithm>

#include "explore/memory/relaxed_races.hpp"
#include "explore/memory/store_buffers.hpp"
#include "explore/search/memory_faults.hpp"

namespace bhat::exploration {
namespace {

std::unique_ptr<MemoryModel> make_model(const Rules& rules, int threads, Sharing& sharing) {
  if (rules.memory != Memory::cxx) return std::make_unique<StoreBuffers>(rules.memory);
  if (rules.races == Races::relaxed)
    return std::make_unique<RelaxedRaces>(threads, sharing, rules.late_values);
  return std::make_unique<CxxMemory>(threads, sharing, rules.late_values);
}

}  // namespace

Execution::Execution(SubjectRuntime& runtime, const Script& script, const Rules& rules, Trace* trace)
    : runtime_(runtime),
      rules_(rules),
      workload_(kind_of(runtime.library().subject())->workload(script)),
      memory_(make_model(rules, workload_->threads(), runtime.sharing())),
      history_(*workload_, rules.outcomes || !rules.reduce) {
  const int threads = workload_->threads();
  runtime.arena().clear();
  for (int thread = 0; thread < kThreads; ++thread) {
    tasks_[thread] = {this, thread};
    runtime.fiber(thread).forget();
  }
  run_alone(0, [](void* task) -> std::uint64_t {
    Execution& self = *static_cast<Task*>(task)->execution;
    self.workload_->construct(self.runtime_.arena().object().start);
    return 0;
  });
  for (int thread = 0; thread < threads && workload_->parts().enter_thread != nullptr; ++thread) {
    run_alone(thread, [](void* task) -> std::uint64_t {
      Execution& self = *static_cast<Task*>(task)->execution;
      self.workload_->parts().enter_thread(self.runtime_.arena().object().start);
      return 0;
    });
  }
  if (fault_) return;

  memory_->trace = trace;
  if (rules.memory == Memory::sc && workload_->parts().specification.view_size > 0)
    monitor_.emplace(
        *workload_, runtime.arena().object(),
        [this](std::string_view role, Range range) { return touches(role, range); }, runtime.uses());
  std::fill_n(phases_.begin(), threads, Phase::starting);
  for (int thread = 0; thread < threads; ++thread) {
    reach_next_call(thread);
    run_on(thread);
  }
  if (monitor_) monitor_->start();
  settle();
}

// With no steps.
void Execution::run_alone(int thread, Fiber::Body body) {
  const int most_requests = 1 << (ended_ ? 22 : 26);
  Fiber& fiber = runtime_.fiber(thread);
  fiber.start(runtime_.arena().stack_for(thread, ended_ ? history_.call_of(thread) : -1), body,
              &tasks_[thread]);
  ghost_depth_ = 1;
  for (int requests = 0; !fault_; ++requests) {
    runtime_.resume(thread);
    if (fiber.request().act == Act::finish) break;
    answer(thread);
    if (requests == most_requests) throw Unmodelled{"takes very long to be set up", fiber.request().pc};
  }
  ghost_depth_ = 0;
  fiber.forget();
}

void Execution::destroy() {
  // It may count on those destructors having run.
  if (memory_->approximations.contains(Approximation::thread_local_destructor))
    note(Approximation::destructor_cut, nullptr);
  if (memory_->approximations.contains(Approximation::destructor_cut)) return;
  try {
    run_alone(0, [](void* task) -> std::uint64_t {
      Execution& self = *static_cast<Task*>(task)->execution;
      self.workload_->parts().destroy(self.runtime_.arena().object().start);
      return 0;
    });
  } catch (const Unmodelled& unmodelled) {
    return note(Approximation::destructor_cut, unmodelled.pc);
  }
  if (const Heap::Block* block = leak_ || fault_ ? nullptr : find_leak(runtime_.arena())) leak_ = *block;
}

std::uint64_t Execution::perform(void* task) {
  const auto [self, thread] = *static_cast<Task*>(task);
  const Workload& workload = *self->workload_;
  const Arena& arena = self->runtime_.arena();
  const int call = self->history_.call_of(thread);
  const Word result = workload.perform(self->history_.op(thread, call), arena.object().start, thread,
                                       arena.value_buffer(thread));
  if (call + 1 == workload.calls(thread) && workload.parts().leave_thread != nullptr) {
    self->runtime_.fiber(thread).leaving = true;
    workload.parts().leave_thread(arena.object().start);
  }
  return result;
}

bool Execution::separation_is_a_step() const {
  return workload_->parts().separates_calls && memory_->separation_is_a_step();
}

void Execution::reach_next_call(int thread) {
  const int call = history_.call_of(thread);
  const int left = workload_->calls(thread) - call;
  const bool joins =
      thread == 0 && left == 1 && workload_->parts().closes && phases_[thread] != Phase::joining;
  if (left == 0 || joins) {
    phases_[thread] = joins ? Phase::joining : Phase::done;
    memory_->end_thread(thread);
    return;
  }
  phases_[thread] = Phase::starting;
  if (workload_->options(thread, call).size() == 1 && !separation_is_a_step()) start_call(thread, 0);
}

void Execution::start_call(int thread, int option) {
  history_.choose(thread, option);
  workload_->prepare(history_.op(thread, history_.call_of(thread)), runtime_.arena().value_buffer(thread));
  phases_[thread] = Phase::running;
  runtime_.fiber(thread).start(runtime_.arena().stack_for(thread, history_.call_of(thread)), perform,
                               &tasks_[thread]);
  resume(thread);
}

void Execution::begin_call(int thread) {
  if (history_.has_begun(thread)) return;
  history_.begin(thread);
  if (monitor_) monitor_->begin_call(thread, history_.op(thread, history_.call_of(thread)));
}

void Execution::end_call(int thread) {
  const Caller caller{thread, history_.call_of(thread)};
  const Range value_buffer = runtime_.arena().value_buffer(thread);
  const auto raw = static_cast<Word>(runtime_.fiber(thread).request().operand);
  result_ =
      workload_->result_of(history_.op(thread, caller.call), raw, value_buffer, history_.latest(thread));
  answers_ = answers_ || (thread >= workload_->parts().first_reader && workload_->is_an_answer(*result_));
  if (memory_->trace != nullptr)
    memory_->trace->add({caller,
                         {.act = Act::finish, .operand = static_cast<std::uint64_t>(*result_)},
                         Event::Moment::issue});
  runtime_.fiber(thread).forget();
  polls_[thread].clear();
  if (!workload_->parts().separates_calls) memory_->end_call(caller);
  if (!history_.give_result(thread, *result_)) {
    dropped_ = rules_.only_damage && result_ != abi::kDamaged;
    if (!dropped_ && !speculates()) judge(value_buffer);
    if (speculates() && (unjudged_.empty() || result_ == abi::kDamaged))
      unjudged_.assign(value_buffer.start, value_buffer.end() + 1);
  }
  std::fill(value_buffer.start, value_buffer.end(), std::byte{0});
  memory_->end_lifetime(thread, {runtime_.arena().stack(thread).start,
                                 runtime_.arena().stack(thread).size + value_buffer.size});
  note_race();
  if (!over()) reach_next_call(thread);
}

void Execution::judge(Range value_buffer) {
  const Verdict verdict = workload_->judge(history_.calls(), value_buffer);
  if (verdict.outcome() == Outcome::inconclusive)
    throw Unmodelled{"has a history that cannot be checked: " + verdict.reason()};
  if (const Violation* violation = verdict.violation()) fault_ = {violation->kind, violation->witness};
}

void Execution::fail(Kind kind, int thread, std::string_view what, Range range) {
  const std::string when =
      phases_[thread] == Phase::running
          ? fmt::format("In {}, {}", recording::describe_call(history_.op(thread, history_.call_of(thread))),
                        workload_->the_thread(thread))
      : ended_ ? "In its destructor, the subject"
               : "While it is being set up, the subject";
  if (!fault_) fault_ = {kind, {fmt::format("{} {}.", when, what)}, range};
}

void Execution::declare_hang() {
  std::vector<std::string> stuck;
  for (int thread = 0; thread < workload_->threads(); ++thread) {
    if (phases_[thread] == Phase::running)
      stuck.push_back(fmt::format("{} by {}",
                                  recording::describe_call(history_.op(thread, history_.call_of(thread))),
                                  workload_->the_thread(thread)));
  }
  fault_ = {
      Kind::hang,
      {fmt::format("From here, whatever the schedule, {} can never return{}.", fmt::join(stuck, " and "),
                   memory_->remembers() ? ", so long as loads see the latest stores" : "")}};
}

bool Execution::prove_blocked(int thread) {
  constexpr int kLongestLoop = 256;
  // Under pso a thread may wait for no more than another's buffer, which drains even while that one is
  // frozen. Under c++ even a weak compare-and-swap that nothing contends may fail for ever.
  if (!workload_->claims_never_to_wait(thread) || rules_.memory > Memory::tso || over()) return false;
  Snapshot start;
  Snapshot scratch;
  std::set<std::uint64_t> seen{save(start).whole};
  const int call = history_.call_of(thread);
  bool loops = false;
  for (std::vector<Move> moves; !loops && seen.size() < kLongestLoop && phases_[thread] == Phase::running &&
                                history_.call_of(thread) == call;) {
    if (runtime_.fiber(thread).leaving) break;
    list_moves(thread, moves);
    make(moves.at(0));
    if (over() || moves[0].thread != thread) break;
    loops = !seen.insert(save(scratch).whole).second;
  }
  restore(start);
  if (loops)
    fail(Kind::blocked, thread,
         "claims never to wait, but from here it cannot return until another thread moves");
  return loops;
}

// A choice that no other thread can tell the moment of.
bool Execution::chooses(int thread) const {
  return phases_[thread] == Phase::starting
             ? !separation_is_a_step()
             : phases_[thread] == Phase::running && runtime_.fiber(thread).request().act == Act::guess;
}

void Execution::list_moves(int preferred, std::vector<Move>& moves) {
  moves.clear();
  const int threads = workload_->threads();
  int first = preferred;
  int count = threads;
  if (const std::optional<int> alone = speculates() ? late_->running_alone() : std::nullopt)
    std::tie(first, count) = std::pair(*alone, 1);
  bool choosing = false;
  for (int thread = threads; thread-- > 0;) {
    choosing = choosing || chooses(thread);
    if (chooses(thread)) std::tie(first, count) = std::pair(thread, 1);
  }
  for (int turn = 0; turn < count; ++turn) {
    const int thread = (first + turn) % threads;
    if (dependence_[thread] == Dependence::step && phases_[thread] == Phase::running) continue;
    for (int way = 0, all = choosing ? 0 : memory_->flushes(thread); way < all; ++way)
      moves.push_back({thread, true, way});
    for (int way = 0, all = ways(thread); way < all; ++way) moves.push_back({thread, false, way});
  }
}

void Execution::flush(int thread, int way) {
  if (memory_->flush(thread, way) == history_.call_of(thread)) begin_call(thread);
  note_race();
  if (!runtime_.arena().was_released(memory_->stored)) return;
  fault_ = {Kind::crash,
            {fmt::format("A store by {} reaches {{}} after it was freed.", workload_->the_thread(thread))},
            memory_->stored};
}

Execution::Made Execution::make_once(Move move) {
  const bool speculated = speculates();
  const int thread = move.thread;
  const int call = history_.call_of(thread);
  const bool only_chooses = !move.flush && chooses(thread);
  const bool counts = !only_chooses && !runtime_.fiber(thread).leaving;
  history_.tick();
  memory_->stored = {};
  memory_->changed = false;
  result_.reset();

  if (move.flush) {
    flush(thread, move.way);
  } else if (phases_[thread] != Phase::starting) {
    if (!only_chooses) begin_call(thread);
    step(thread, move.way);
  } else {
    if (!only_chooses) {
      history_.choose(thread, move.way);
      begin_call(thread);
      memory_->separate_calls(thread);
    }
    start_call(thread, move.way);
  }
  if (speculated && !speculates()) face_deferred_faults();
  run_on(thread);

  const abi::Op* op = result_ || history_.has_begun(thread) ? &history_.op(thread, call) : nullptr;
  if (monitor_ && !over()) monitor_->observe({thread, op, memory_->stored, result_});
  if (memory_->changed) {
    ++changes_;
    forget_polls();
  }
  settle();
  return {op != nullptr && counts ? op->name : nullptr, result_.has_value()};
}

void Execution::settle() {
  if (const Monitor::Breach* breach = monitor_ && !over() ? monitor_->breach() : nullptr)
    fault_ = {Kind::guarantee, {breach->sentence}, breach->range};
  if (over()) return;

  memory_->tidy();
  bool quiet = true;
  for (int thread = 0; thread < workload_->threads(); ++thread) {
    history_.finish_before(thread, memory_->first_unsettled(thread));
    quiet = quiet && phases_[thread] >= Phase::joining && memory_->flushes(thread) == 0;
  }
  if (quiet && phases_[0] == Phase::joining) {
    memory_->join(0);
    reach_next_call(0);
    return run_on(0);
  }
  ended_ = quiet;
  if (!ended_) return;
  if (monitor_) monitor_->finish();
  judge(runtime_.arena().value_buffer(0));
  if (outcomes != nullptr) outcomes->insert(outcome());
  if (!fault_) destroy();
}

const std::set<LateValue>& Execution::late_values() const {
  return memory_->passed_loads() != nullptr ? memory_->passed_loads()->found : rules_.late_values;
}

Approximations Execution::approximations() const {
  Approximations all = memory_->approximations;
  const Workload::Parts& parts = workload_->parts();
  if (parts.enter_thread != nullptr) all.emplace(Approximation::enter_thread, nullptr);
  if (parts.leave_thread != nullptr) all.emplace(Approximation::leave_thread, nullptr);
  if (parts.specification.view_size > 0 && !monitor_) all.emplace(Approximation::conditions, nullptr);
  if (const auto pc = runtime_.audit().suspect()) all.emplace(Approximation::unannounced_access, *pc);
  return all;
}

// Thread by thread, with the closing call last.
std::string Execution::outcome() const {
  std::vector<RecordedCall> calls = history_.calls();
  if (workload_->parts().closes) {
    const auto closing = calls.begin() + workload_->calls(0) - 1;
    std::rotate(closing, closing + 1, calls.end());
  }
  std::vector<std::string> results;
  for (const RecordedCall& call : calls) {
    if (std::string result = workload_->describe_result(call.op, call.result); !result.empty())
      results.push_back(std::move(result));
  }
  return fmt::to_string(fmt::join(results, " "));
}

bool Execution::touches(std::string_view role, Range range) const {
  for (int thread = 0; thread < workload_->threads(); ++thread) {
    if (phases_[thread] != Phase::running || history_.op(thread, history_.call_of(thread)).name != role)
      continue;
    const Request& next = runtime_.fiber(thread).request();
    const Range touched = memory_->waits(thread)  ? memory_->storing(thread)
                          : next.act == Act::read ? range_of(next)
                                                  : Range{};
    if (touched.size > 0 && touched.overlaps(range)) return true;
  }
  return false;
}

Execution::Digests Execution::keep_world(Snapshot& snapshot) {
  const int threads = workload_->threads();
  runtime_.arena().keep(snapshot, threads);
  for (int thread = 0; thread < threads; ++thread) runtime_.fiber(thread).keep(snapshot);
  snapshot.keep(phases_);
  history_.keep_summary(snapshot);
  if (monitor_) monitor_->keep(snapshot);
  memory_->keep_unfinished_accesses(snapshot);
  if (!rules_.late_values.empty()) {
    snapshot.keep(deferred_race_);
    snapshot.keep(unjudged_);
  }
  const std::size_t before_model = memory_->remembers() ? snapshot.size() : 0;
  Digests digests{0, snapshot.saving() && before_model > 0 ? snapshot.digest(0) : 0};
  memory_->keep(snapshot);
  if (snapshot.saving()) digests.whole = snapshot.digest(before_model, digests.less_old_stores);

  // These say how the state was reached, which makes no difference to what can follow.
  history_.keep_details(snapshot);
  snapshot.keep(changes_);
  for (int thread = 0; thread < threads; ++thread) snapshot.keep(polls_[thread]);
  return digests;
}

Execution::Digests Execution::keep(Snapshot& snapshot) {
  const Digests digests = keep_world(snapshot);
  if (!speculates()) {
    dependence_ = {};
    return digests;
  }
  snapshot.keep(shadow_);
  snapshot.keep(shadow_digests_);
  snapshot.keep(dependence_);
  return {mix(digests.whole, shadow_digests_.whole),
          mix(digests.less_old_stores, shadow_digests_.less_old_stores)};
}

Execution::Digests Execution::save(Snapshot& snapshot) {
  snapshot.start_saving();
  return keep(snapshot);
}

void Execution::restore(Snapshot& snapshot) {
  snapshot.start_restoring();
  keep(snapshot);
  fault_.reset();
  dropped_ = ended_ = false;
  ghost_depth_ = 0;
}

}  // namespace bhat::exploration
