#include "run/places.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "recording/collect.hpp"
#include "stress/queue_driver.hpp"

namespace bhat::run {
namespace {

using stress::TurnEnd;
using supervision::SharedMemory;
using supervision::ThreadStacks;

// `push 3`, `push → full`, `pop → 2, 3`. In a stepping round, each burst is one call.
std::string queue_call_of(const recording::ThreadLog& log, bool pushes, std::uint64_t operation,
                          bool returned, bool stepped) {
  if (!pushes && !returned) return "pop";
  std::uint64_t size = 1;
  std::uint64_t start = 0;
  for (const recording::Span& span : std::span(log.spans).first(stepped ? log.bursts.load() : 0)) {
    if (std::exchange(start, start + span.size) == operation) size = span.size;
  }
  std::vector<Value> values;
  for (std::uint64_t at = operation; at < operation + size && log.value_at(at, pushes) > 0; ++at)
    values.push_back(log.value_at(at, pushes));
  if (!values.empty()) return fmt::format("{} {}", pushes ? "push" : "pop →", fmt::join(values, ", "));
  const Value entry = log.value_at(operation, pushes);
  if (pushes) return !returned ? "push" : entry == abi::kRefused ? "push → full" : "push → none";
  return entry == abi::kRefused   ? "pop → empty"
         : entry == abi::kDamaged ? "pop → a damaged value"
                                  : "pop → none";
}

// `write 3`, `read → 2`. A read's result is shown once it has returned.
std::string operation_of(const SharedMemory& shared, int thread, std::uint64_t operation, bool returned) {
  const Setting& setting = shared.request.setting;
  const recording::ThreadLog& log = shared.logs.by_thread[thread];
  const bool writes = is_writer(setting, thread);
  if (log.moves != nullptr)
    return queue_call_of(log, writes, operation, returned, setting.stress == Stress::stepping);
  if (writes) return fmt::format("write {}", log.value_at(operation, true));
  if (!returned) return "read";
  const Value value = log.values.at(operation);
  return "read → " + (value == abi::kBusy      ? "busy"
                      : value == abi::kDamaged ? "a damaged value"
                                               : std::to_string(value));
}

}  // namespace

std::string thread_name(const Setting& setting, int thread) {
  if (thread == ThreadStacks::kOwner) return "owner";
  if (setting.calls > 0) return fmt::format("thread {}", thread);
  const bool writes = is_writer(setting, thread);
  const char* role = setting.batch > 0 ? (writes ? "producer" : "consumer") : (writes ? "writer" : "reader");
  return (writes ? setting.writers : setting.readers) == 1 ? role : fmt::format("{} {}", role, thread);
}

std::vector<Step> places_of_failure(const SharedMemory& shared, const supervision::WorkerFailure& failure,
                                    SourceLines& lines) {
  constexpr std::size_t kDeepest = 6;
  constexpr std::size_t kMostRows = 24;
  std::vector<Step> steps;
  const auto add = [&](int thread, std::string note) {
    std::vector<SourceLines::Frame> frames = lines.frames_of(shared.stacks.of(thread));
    frames.resize(std::min(frames.size(), kDeepest));
    for (const auto& [function, where] : frames)
      steps.push_back({thread_name(shared.request.setting, thread), function, where,
                       std::exchange(note, "which called it")});
  };
  const int blamed = failure.thread.value_or(ThreadStacks::kOwner);
  add(blamed, failure.death ? "died here" : "is stuck here");
  for (int thread = 0; thread < threads(shared.request.setting) && steps.size() < kMostRows; ++thread) {
    if (thread != blamed) add(thread, failure.death ? "was here soon after" : "is stuck here");
  }
  return steps;
}

std::vector<Step> places_of_stops(const SharedMemory& shared, const Witness& witness, SourceLines& lines) {
  const Setting& setting = shared.request.setting;
  std::vector<Step> steps;
  if (setting.calls > 0) return steps;
  for (const auto& [thread, stop] : recording::stops_in(witness, shared.logs.of(setting), setting)) {
    if (std::string where = lines.where(stop.stack); !where.empty())
      steps.push_back({thread_name(setting, thread), operation_of(shared, thread, stop.operation, false),
                       std::move(where), "was held here"});
  }
  return steps;
}

std::vector<Step> places_of_effects(const stress::Findings& findings,
                                    std::array<kinds::SubjectKind::Role, 2> roles, SourceLines& lines) {
  std::vector<Step> steps;
  for (std::size_t side = 0; side < findings.effects.size(); ++side) {
    for (std::size_t effect = 0; effect < stress::kEffectNames.size(); ++effect) {
      const stress::Effects::Seen& seen = findings.effects[side].seen[effect];
      if (seen.times > 0)
        steps.push_back({std::string(roles[side].thread), std::string(stress::kEffectNames[effect]),
                         lines.where(seen.stack), seen.how.get()});
    }
  }
  return steps;
}

std::vector<Step> places_of_turns(const SharedMemory& shared, SourceLines& lines) {
  std::vector<Step> steps;
  const Setting& setting = shared.request.setting;
  if (const std::uint64_t filled = shared.logs.by_thread[kWriter].filled; filled > 0)
    steps.push_back({thread_name(setting, kWriter),
                     filled == 1 ? "push 1" : fmt::format("push {} values", filled), "",
                     "before the others start"});
  std::map<int, bool> open;
  std::string first_of_row;  // Of whole operations by the thread of the last step.
  for (const stress::TurnLog::Made& made : std::span(shared.turns.made).first(shared.turns.made_count)) {
    const int thread = made.turn.thread;
    const bool returned = made.end == TurnEnd::returned;
    const bool whole = !std::exchange(open[thread], !returned) && returned;
    Step step{thread_name(setting, thread), operation_of(shared, thread, made.operation, returned),
              lines.where(made.stack),
              whole                          ? "runs whole"
              : returned                     ? "goes on to its end"
              : made.end == TurnEnd::stopped ? "stops before this"
                                             : "waits here"};
    const bool plain_write =
        whole && is_writer(setting, thread) && step.what.find_first_of(",→") == std::string::npos;
    if (plain_write && !first_of_row.empty() && steps.back().thread == step.thread) {
      steps.back().what = first_of_row + " to" + step.what.substr(step.what.find(' '));
      continue;
    }
    first_of_row = plain_write ? step.what : "";
    steps.push_back(std::move(step));
  }
  if (setting.batch > 0)
    steps.push_back({thread_name(setting, stress::QueueDriver::drainer(setting)), "pop until empty", "",
                     "once the others have ended"});
  return steps;
}

}  // namespace bhat::run
