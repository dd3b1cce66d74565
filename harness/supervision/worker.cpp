#include "supervision/worker.hpp"

#include <bhat/error.hpp>
#include <bhat/files.hpp>

#include <poll.h>
#include <sys/socket.h>

#include <csignal>
#include <fstream>

#include "supervision/serve.hpp"
#include "supervision/watchdog.hpp"

namespace bhat::supervision {
namespace {

// Zeroed pages are a valid SharedMemory. Constructing one would touch every page of every log.
SharedMemory& shared_memory_in(std::span<std::byte> memory) {
  void* start = memory.data();
  std::size_t room = memory.size();
  return *static_cast<SharedMemory*>(std::align(alignof(SharedMemory), sizeof(SharedMemory), start, room));
}

bool comes_from_outside(int signal) {
  return signal == SIGKILL || signal == SIGTERM || signal == SIGINT || signal == SIGHUP ||
         signal == SIGXCPU || signal == SIGXFSZ;
}

}  // namespace

Worker::Sockets::Sockets() {
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw Error("cannot make a socket pair: {}", system_error_text());
  }
}

Worker::Sockets::~Sockets() {
  for (const int end : ends) close(end);
}

Worker::Worker(const Loader& loader, const Topology& topology, Seconds hang_timeout)
    : hang_timeout_(hang_timeout),
      memory_(sizeof(SharedMemory) + alignof(SharedMemory)),
      shared_(shared_memory_in(memory_.bytes())),
      child_([&] { return serve(loader, topology, shared_, sockets_.ends[1]); }) {
  memory_.keep_from_later_children();
  if (const auto failure = await_answer()) {
    throw Error("the subject {} while it was being loaded, before any object was made",
                failure->death ? "died of " + describe(*failure->death) : "hung");
  }
}

std::optional<WorkerFailure> Worker::run(const Request& request, const std::function<bool()>& go_on) {
  shared_.request = request;
  shared_.findings.out_of_writes = false;
  if (!request.judge_with_skew) shared_.logs.rewind(request.setting);
  const char byte = 0;
  TEMP_FAILURE_RETRY(send(sockets_.ends[0], &byte, 1, MSG_NOSIGNAL));
  return await_answer(go_on);
}

void Worker::give_turns(std::span<const Turn> turns) {
  shared_.turns.given_count = std::min(turns.size(), stress::TurnLog::kMost);
  std::copy_n(turns.begin(), shared_.turns.given_count, shared_.turns.given.begin());
}

std::uint64_t Worker::private_memory() const {
  std::uint64_t mapped = 0;
  std::uint64_t resident = 0;
  std::uint64_t shared = 0;
  std::ifstream(fmt::format("/proc/{}/statm", child_.pid())) >> mapped >> resident >> shared;
  return (resident - shared) * sysconf(_SC_PAGESIZE);
}

std::string Worker::named_memory() const {
  std::ifstream maps(fmt::format("/proc/{}/maps", child_.pid()));
  for (std::string line; std::getline(maps, line);) {
    std::string name = line.substr(std::min(line.find('/'), line.size()));
    if (line.find(" rw-s ") != std::string::npos && !name.empty() && !name.starts_with("/dev/zero") &&
        !name.starts_with("/memfd:"))
      return name;
  }
  return "";
}

std::uint64_t Worker::pulse() const {
  std::uint64_t sum = shared_.findings.heartbeat + static_cast<std::uint64_t>(shared_.phase.load());
  // Writes that are made only to free a reader are no progress.
  for (const recording::ThreadLog& log :
       shared_.logs.of(shared_.request.setting).subspan(shared_.findings.try_a_write ? 1 : 0))
    sum += log.side.steps;
  return sum;
}

// Page faults can take seconds on a host that is short of memory or CPUs. An object's own threads also make
// and destroy it, between calls.
bool Worker::is_between_operations() const {
  const Setting& setting = shared_.request.setting;
  return shared_.phase == Phase::preparing ||
         (shared_.phase == Phase::running && setting.calls == 0 &&
          std::ranges::none_of(shared_.logs.of(setting), &recording::ThreadLog::in_operation));
}

// Once, if only reads are stuck. They may be those of a mailbox that has not said that it is one.
bool Worker::try_a_write() {
  const Setting& setting = shared_.request.setting;
  return shared_.phase == Phase::running && setting.calls == 0 && setting.batch == 0 &&
         !shared_.request.timed_loop && !shared_.request.is_no_mailbox &&
         !shared_.description.claims.read_waits_for_write &&
         std::ranges::none_of(shared_.logs.of(setting).first(setting.writers),
                              &recording::ThreadLog::in_operation) &&
         !shared_.findings.try_a_write.exchange(true);
}

std::optional<WorkerFailure> Worker::await_answer(const std::function<bool()>& go_on) {
  constexpr int kLongerThanARound = 5;
  constexpr int kLongestPreparation = std::chrono::minutes(1) / Watchdog::kPeriod;
  const auto look = [&] { return thread_states(child_.pid()); };
  Watchdog watchdog(hang_timeout_.count(), look);
  pollfd answer{.fd = sockets_.ends[0], .events = POLLIN};
  for (int polls = 1;; ++polls) {
    const int ready = ::poll(&answer, 1, Watchdog::kPeriod.count());
    if (char byte = 0; ready > 0 && recv(answer.fd, &byte, 1, 0) == 1) {
      if (!shared_.findings.try_a_write) return std::nullopt;
      child_.kill();
      return WorkerFailure{.freed_by_a_write = true};
    }
    if (const std::optional<int> status = child_.poll()) return failure_of(status);
    if (polls >= kLongerThanARound && go_on && !go_on()) {
      child_.kill();
      return WorkerFailure{.excuse = "was stopped", .abandoned = true};
    }
    // A subject that prints is held up, through no fault of its own, while nobody reads what it has printed.
    pollfd output{.fd = STDERR_FILENO, .events = POLLOUT};
    const bool ours = polls < kLongestPreparation && is_between_operations();
    if (ready != 0 || ::poll(&output, 1, 0) == 0 || !watchdog.hung(pulse() + (ours ? polls : 0))) continue;
    if (!try_a_write()) return failure_of(std::nullopt);
    watchdog = Watchdog(hang_timeout_.count() / 10, look);
  }
}

// With no status, it has hung.
WorkerFailure Worker::failure_of(std::optional<int> status) {
  if (!status) shared_.stacks.gather(child_.pid());
  child_.kill();
  if (shared_.error.size > 0) throw Error("{}", shared_.error.get());
  WorkerFailure failure{.phase = shared_.phase, .excuse = shared_.excuse.get()};
  if (!status && is_between_operations()) failure.excuse = "stood still, but not in the subject's code";
  if (!status && shared_.findings.out_of_writes && shared_.description.claims.read_waits_for_write)
    failure.excuse =
        "had no write left for the readers that waited; raise its max_writes, or give fewer --readers";
  if (status) failure.death = process::death_of(*status);
  if (status && comes_from_outside(failure.death->signal))
    failure.excuse =
        fmt::format("was ended by {}, which comes from outside: from a user, or a limit on memory or time",
                    describe(*failure.death));
  if (shared_.fatal_thread > 0) failure.thread = shared_.fatal_thread - 1;
  return failure;
}

}  // namespace bhat::supervision
