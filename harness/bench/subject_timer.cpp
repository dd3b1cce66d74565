#include <bhat/internal/subject_timer.hpp>

#include <random>

#include "run/judge.hpp"
#include "supervision/worker.hpp"

namespace bhat {
namespace {

using ThreadLogs = std::span<const recording::ThreadLog>;

ThreadLogs timed_loop(supervision::Worker& worker, Setting setting, stress::TimedLoop what,
                      Seconds hang_timeout) {
  kinds::kind_of(worker.info())->complete_for_timing(setting);
  if (const auto failure = worker.run({.setting = setting, .timed_loop = what}))
    throw SubjectLost(run::judge_failure({}, *failure, hang_timeout));
  return worker.shared().logs.of(setting);
}

double in_ns(Stamp ticks) { return static_cast<double>(ticks) / counter().ticks_per_ns; }

std::optional<double> mean_ns(ThreadLogs thread_logs) {
  Stamp ticks = 0;
  std::uint64_t operations = 0;
  for (const recording::ThreadLog& thread_log : thread_logs) {
    ticks += thread_log.spans[0].end - thread_log.spans[0].begin;
    operations += thread_log.operations;
  }
  if (operations == 0 || ticks <= 0) return std::nullopt;
  return in_ns(ticks) / static_cast<double>(operations);
}

}  // namespace

SubjectTimer::SubjectTimer(const Loader& loader, const Topology& topology, Seconds hang_timeout)
    : hang_timeout_(hang_timeout) {
  counter();  // Measured once, before the worker inherits it.
  // A fork keeps this process's layout, which would put every timer's code and logs at the same addresses.
  const machine::Mapping spacer(
      4096 * (sizeof(supervision::SharedMemory) / 4096 + 1 + std::random_device()() % 16384));
  const Loader shifted = [&] {
    static const machine::Mapping gap(4096 * (1 + std::random_device()() % 64));
    return loader();
  };
  worker_ = std::make_unique<supervision::Worker>(shifted, topology, hang_timeout);
}

SubjectTimer::~SubjectTimer() = default;

Pace SubjectTimer::alone(const Setting& setting) {
  Setting one = setting;
  one.readers = 1;
  return {mean_ns(timed_loop(*worker_, one, stress::TimedLoop::writes_alone, hang_timeout_).first(1)),
          mean_ns(timed_loop(*worker_, one, stress::TimedLoop::reads_alone, hang_timeout_).subspan(1))};
}

Pace SubjectTimer::together(const Setting& setting) {
  const ThreadLogs thread_logs = timed_loop(*worker_, setting, stress::TimedLoop::together, hang_timeout_);
  return {mean_ns(thread_logs.first(1)), mean_ns(thread_logs.subspan(1))};
}

void SubjectTimer::sample(const Setting& setting, bool clocks_agree, Latencies& latencies) {
  const ThreadLogs thread_logs = timed_loop(*worker_, setting, stress::TimedLoop::singly, hang_timeout_);
  const auto writes = std::span(thread_logs[kWriter].spans).first(thread_logs[kWriter].operations);
  for (const recording::Span& write : writes) latencies.write.push_back(in_ns(write.end - write.begin));
  for (const recording::ThreadLog& thread_log : thread_logs.subspan(1)) {
    for (std::size_t i = 0; i < thread_log.operations; ++i) {
      const std::int64_t number = thread_log.values[i];
      if (number == abi::kBusy) continue;
      latencies.read.push_back(in_ns(thread_log.spans[i].end - thread_log.spans[i].begin));
      if (clocks_agree && number >= 1 && number <= std::ssize(writes))
        latencies.age.push_back(
            in_ns(std::max<Stamp>(0, thread_log.spans[i].end - writes[number - 1].begin)));
    }
  }
}

}  // namespace bhat
