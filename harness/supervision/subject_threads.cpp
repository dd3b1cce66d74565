#include "supervision/subject_threads.hpp"

#include <bhat/error.hpp>

#include <sys/prctl.h>
#include <unistd.h>

#include <algorithm>

#include "stress/stressors.hpp"
#include "supervision/thread_locals.hpp"

namespace bhat::supervision {
namespace {

// Each object lies differently across cache lines, within what its type and malloc would allow.
std::span<std::byte> place_object(std::span<std::byte> pages, const abi::Instance& instance,
                                  std::uint64_t seed) {
  const std::size_t alignment = std::max(instance.object_alignment, alignof(std::max_align_t));
  void* start = pages.data() + seed % machine::kCacheLine;
  std::size_t room = pages.size() - machine::kCacheLine;
  return {static_cast<std::byte*>(std::align(alignment, instance.object_size, start, room)),
          instance.object_size};
}

// Logs outlive their threads. Each gets new pages only when its thread comes to a new node. To migrate the
// old ones would hold up every CPU of the machine.
void bring_log_near(recording::ThreadLog& thread_log, const Topology& topology, int cpu) {
  const int node = topology.cpu(cpu).node;
  if (std::exchange(thread_log.node, node + 1) == node + 1) return;
  const std::span pages = std::as_writable_bytes(std::span(&thread_log, 1));
  machine::free_pages(pages.subspan(reinterpret_cast<std::byte*>(&thread_log.spans) - pages.data()));
  topology.bind_new_pages(pages, cpu);
  machine::touch_pages(pages.first(reinterpret_cast<std::byte*>(&thread_log.stops) - pages.data()));
}

}  // namespace

SubjectThreads::SubjectThreads(const abi::Instance& instance, const Topology& topology, SharedMemory& shared)
    : instance_(instance),
      topology_(topology),
      shared_(shared),
      threads_(threads(shared.request.setting)),
      writers_(shared.request.setting.writers),
      spacer_(4096 * (1 + shared.request.setting.seed / machine::kCacheLine % 1024)),
      pages_(instance.object_size + instance.object_alignment + 2 * machine::kCacheLine),
      object_(place_object(pages_.bytes(), instance, shared.request.setting.seed)),
      barrier_(threads_ + 1),
      times_(threads_) {
  const Setting& setting = shared.request.setting;
  if (setting.pinned) topology.bind_new_pages(pages_.bytes(), setting.cpus[kWriter]);
  machine::touch_pages(pages_.bytes().first(std::min<std::size_t>(pages_.bytes().size(), 1 << 23)));
  for (recording::ThreadLog& thread_log : shared.logs.of(setting))
    thread_log.before = thread_log.side.latest = 0;
  ++shared.logs.by_thread[kWriter].deeds[Deed::new_objects];

  allocate_thread_locals();
  shared_.phase = Phase::constructing;
  instance_.construct(object_.data(), instance.payload);
  shared_.phase = Phase::entering;
  try {
    for (int thread = 0; thread < threads_; ++thread)
      running_.emplace_back([this, thread] { thread_main(thread); });
  } catch (const std::system_error& error) {
    give_up(shared_, no_thread(error));
  }
}

SubjectThreads::~SubjectThreads() {
  shared_.phase = Phase::leaving;
  round_ = nullptr;
  barrier_.arrive_and_wait();
  running_.clear();
  shared_.phase = Phase::destroying;
  instance_.destroy(object_.data());
}

bool SubjectThreads::suits(const Setting& setting) const {
  return !setting.fresh && setting.payload == instance_.payload && threads(setting) == threads_ &&
         setting.writers == writers_ && !shared_.logs.left_undrained &&
         static_cast<std::uint64_t>(shared_.logs.by_thread[kWriter].side.latest) +
                 stress::spare_writes(instance_, setting) <
             instance_.max_writes;
}

Reply SubjectThreads::run(std::span<std::byte> cold, stress::Driver* driver) {
  const Request request = shared_.request;
  const Setting& setting = request.setting;
  stress::Round round{setting, instance_,        shared_.logs.of(setting), pages_, object_,
                      cold,    shared_.findings, request.logical,          driver};
  round.turns = &shared_.turns;
  round.threads_look_alike = setting.age > 0 && instance_.enter_thread == nullptr &&
                             shared_.module_count > 0 &&
                             std::ranges::none_of(std::span(shared_.modules).first(shared_.module_count),
                                                  loading::can_tell_threads_apart);
  std::optional<recording::ValueTable> values;
  if (setting.values != Values::usual) round.values = &values.emplace(setting);
  if (setting.stress == Stress::stepping) round.baton.order.emplace(setting, shared_.turns);
  std::optional<stress::DivertedImports> imports;
  if (setting.stress == Stress::effects) imports.emplace();
  round_ = &round;
  reply_ = {.pins_held = setting.pinned};
  const auto start = std::chrono::steady_clock::now();
  unprepared_ = threads_;
  barrier_.arrive_and_wait();
  barrier_.arrive_and_wait();
  reply_.cpu_time = cpu_time_of_round(
      setting, times_, Seconds(std::chrono::steady_clock::now() - start).count(), topology_.cpus().size());
  return reply_;
}

void SubjectThreads::thread_main(int thread) {
  const ThreadStacks::Member member(shared_.stacks, thread);
  prctl(PR_SET_TIMERSLACK, 1);  // Or every short sleep would take 50 µs more.
  allocate_thread_locals();
  if (instance_.enter_thread != nullptr) instance_.enter_thread(object_.data());
  ThreadTime so_far;
  for (barrier_.arrive_and_wait(); round_ != nullptr; barrier_.arrive_and_wait()) {
    try {
      run_thread(thread);
    } catch (const Error& error) {
      give_up(shared_, error.what());
    }
    const ThreadTime before = std::exchange(so_far, time_of_this_thread());
    times_[thread] = {so_far.running - before.running, so_far.queued - before.queued};
    barrier_.arrive_and_wait();
  }
  if (instance_.leave_thread != nullptr) instance_.leave_thread(object_.data());
}

void SubjectThreads::run_thread(int thread) {
  const Setting& setting = round_->setting;
  const int cpu = setting.cpus[thread];
  shared_.phase = Phase::preparing;
  const bool pinned = setting.pinned && (topology_.pinned_to(cpu) || topology_.pin(cpu));
  const std::optional<stress::TimedLoop> timed_loop = shared_.request.timed_loop;
  if (timed_loop) stress::prepare_for_timing(shared_.logs.by_thread[thread]);
  if (pinned && !timed_loop) bring_log_near(shared_.logs.by_thread[thread], topology_, cpu);

  if (--unprepared_ == 0) shared_.phase = Phase::running;
  stress::RoundThread self(*round_, thread);
  const auto start = std::chrono::steady_clock::now();
  timed_loop ? stress::run_thread(self, *timed_loop) : stress::run_thread(self);
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;

  // Someone else may have moved the thread, to a CPU whose counter was not measured.
  const bool stayed = setting.stress == Stress::migration
                          ? std::ranges::count(cpus_of(setting), sched_getcpu()) > 0
                          : topology_.pinned_to(cpu);
  const std::lock_guard hold(reply_lock_);
  reply_.pins_held = reply_.pins_held && pinned && stayed;
  reply_.seconds = std::max(reply_.seconds, took.count());
}

}  // namespace bhat::supervision
