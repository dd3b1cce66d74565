#include "explore/execution/state.hpp"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include <cctype>

#include "explore/memory/relaxed_races.hpp"
#include "explore/memory/store_buffers.hpp"

namespace bhat::exploration {
namespace {

std::unique_ptr<MemoryModel> make_model(const Rules& rules, int threads, SubjectRuntime& runtime) {
  if (rules.memory != Memory::cxx) return std::make_unique<StoreBuffers>(rules.memory);
  NeededRecords* const needed = rules.reduce ? &runtime.needed_records() : nullptr;
  if (rules.races == Races::relaxed)
    return std::make_unique<RelaxedRaces>(threads, runtime.sharing(), needed, rules.late_values);
  return std::make_unique<CxxMemory>(threads, runtime.sharing(), needed, rules.late_values);
}

// The checkers know threads by number, and a trace's columns by name.
Witness with_threads_named(Witness witness, const Workload& workload) {
  for (int thread = 0; thread < workload.threads(); ++thread) {
    std::string name = workload.the_thread(thread);
    boost::replace_all(witness.sentence, fmt::format("thread {}", thread), name);
    name[0] = static_cast<char>(std::toupper(name[0]));
    boost::replace_all(witness.sentence, fmt::format("Thread {}", thread), name);
  }
  return witness;
}

}  // namespace

ExecutionState::ExecutionState(SubjectRuntime& its_runtime, const Script& script, const Rules& its_rules)
    : runtime(its_runtime),
      rules(its_rules),
      workload(kind_of(runtime.library().subject())->workload(script)),
      memory(make_model(rules, workload->threads(), runtime)) {}

bool ExecutionState::writers_wait_for_room() const {
  return parts.writers_wait_for_room &&
         std::all_of(phases.begin() + parts.first_reader, phases.end(),
                     [](Phase phase) { return phase == Phase::done; }) &&
         workload->is_full(calls_after(abridged_opening));
}

std::vector<RecordedCall> ExecutionState::calls_after(const std::vector<RecordedCall>& first) const {
  std::vector<RecordedCall> calls = history.calls();
  Stamp last = 0;
  for (const RecordedCall& call : calls) last = std::max(last, call.end != kNever ? call.end : call.begin);
  calls.insert(calls.begin(), first.begin(), first.end());
  if (!ended || drain == nullptr) return calls;
  for (RecordedCall call : *drain) {
    call.begin = call.end = ++last;
    calls.push_back(call);
  }
  return calls;
}

bool ExecutionState::may_wait_for_ever() const {
  if (writers_wait_for_room()) return true;
  if (!parts.reads_wait || phases[kWriter] != Phase::done) return false;
  for (int reader = 1; reader < workload->threads(); ++reader) {
    if (history.latest(reader) == workload->calls(kWriter)) return true;
  }
  return false;
}

Approximations ExecutionState::approximations() const {
  Approximations all = memory->approximations;
  if (parts.enter_thread != nullptr) all.emplace(Approximation::enter_thread, nullptr);
  if (parts.leave_thread != nullptr) all.emplace(Approximation::leave_thread, nullptr);
  if (parts.specification.view_size > 0 && !monitor) all.emplace(Approximation::conditions, nullptr);
  if (const auto pc = runtime.audit().suspect()) all.emplace(Approximation::unannounced_access, *pc);
  return all;
}

void ExecutionState::fail(Kind kind, int thread, std::string_view what, Range range) {
  const std::string when =
      phases[thread] == Phase::running
          ? fmt::format("In {}, {}", recording::describe_call(op(thread)), workload->the_thread(thread))
      : draining ? "While it is being drained, the subject"
      : ended    ? "In its destructor, the subject"
                 : "While it is being set up, the subject";
  if (!fault) fault = {kind, {fmt::format("{} {}.", when, what)}, range};
}

void ExecutionState::judge(Range value_buffer) {
  if (parts.model_is_the_subject) runtime.library().swap_globals();
  Verdict verdict = workload->judge(calls_after(abridged_opening), value_buffer);
  if (verdict.violation() != nullptr && abridged_opening.size() < opening.size())
    verdict = workload->judge(calls_after(opening), value_buffer);
  if (parts.model_is_the_subject) runtime.library().swap_globals();
  if (verdict.outcome() == Outcome::inconclusive)
    throw Unmodelled{"has a history that cannot be checked: " + verdict.reason()};
  if (const Violation* violation = verdict.violation())
    fault = {violation->kind, with_threads_named(violation->witness, *workload)};
}

void ExecutionState::note_race() {
  std::optional<Race> race = std::exchange(memory->race, std::nullopt);
  if (!race || fault) return;
  race->is_of_a_locks_data = race->range.start == runtime.library().data_under_the_lock();
  if (rules.races == Races::relaxed && race->can_be_relaxed())
    sharing.note_race(race->earlier.range, race->later.range);
  if (!speculates()) {
    fault = {Kind::race, {}, {}, race};
  } else if (deferred_race == 0) {
    const auto same = [&](const Race& other) {
      return other.range == race->range && other.earlier.pc == race->earlier.pc &&
             other.later.pc == race->later.pc;
    };
    deferred_race =
        static_cast<std::int32_t>(std::ranges::find_if(deferred_races, same) - deferred_races.begin()) + 1;
    if (deferred_race > std::ssize(deferred_races)) deferred_races.push_back(*race);
  }
}

Digests ExecutionState::keep(Snapshot& snapshot) {
  const int threads = workload->threads();
  arena.keep(snapshot, threads);
  for (int thread = 0; thread < threads; ++thread) runtime.fiber(thread).keep(snapshot);
  snapshot.keep(phases);
  kernel.keep(snapshot);
  history.keep_summary(snapshot);
  if (monitor) monitor->keep(snapshot);
  memory->keep_unfinished_accesses(snapshot);
  if (!rules.late_values.empty()) {
    snapshot.keep(deferred_race);
    snapshot.keep(unjudged);
  }
  const std::size_t before_model = memory->remembers() ? snapshot.size() : 0;
  Digests digests{0, snapshot.saving() && before_model > 0 ? snapshot.digest(0) : 0};
  memory->keep(snapshot);
  if (snapshot.saving()) digests.whole = snapshot.digest(before_model, digests.less_old_stores);

  // These say how the state was reached, which makes no difference to the steps that can follow.
  history.keep_details(snapshot);
  snapshot.keep(changes);
  for (int thread = 0; thread < threads; ++thread) polls[thread].keep(snapshot);
  return digests;
}

}  // namespace bhat::exploration
