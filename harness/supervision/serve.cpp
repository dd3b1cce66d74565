#include "supervision/serve.hpp"

#include <bhat/error.hpp>

#include <cxxabi.h>
#include <sys/socket.h>

#include <csignal>
#include <map>
#include <optional>

#include "recording/plain_order.hpp"
#include "supervision/subject_threads.hpp"

namespace bhat::supervision {
namespace {

using Instances = std::map<std::uint32_t, const abi::Instance*>;

SharedMemory* own_shared = nullptr;
std::terminate_handler usual_terminate = nullptr;

// Notes whose signal it was, and then lets it kill the process.
void on_fatal_signal(int number, siginfo_t* info, void* /*context*/) {
  int nobody = 0;
  if (own_shared->fatal_thread.compare_exchange_strong(nobody, current_thread() + 1) &&
      info->si_code == SI_USER && info->si_pid != getpid())
    own_shared->excuse.set("was sent a fatal signal by another process");
  std::raise(number);
}

void on_terminate() {
  const std::type_info* thrown = __cxxabiv1::__cxa_current_exception_type();
  if (thrown != nullptr && *thrown == typeid(std::bad_alloc)) own_shared->excuse.set("ran out of memory");
  usual_terminate();
}

void note_causes_of_death(SharedMemory& shared) {
  own_shared = &shared;
  usual_terminate = std::set_terminate(on_terminate);
  struct sigaction handling {};
  handling.sa_flags = SA_SIGINFO | SA_RESETHAND;
  handling.sa_sigaction = on_fatal_signal;
  for (const int number :
       {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2})
    sigaction(number, &handling, nullptr);
}

// What the threads and the planner need to know of an object that is not an ACM.
abi::Instance as_instance(const abi::Object& object) {
  return {.object_size = object.size,
          .object_alignment = object.alignment,
          .max_writes = 1,
          .traits = {.max_readers = object.shape.threads - 1, .optimised = object.optimised},
          .construct = [](void* /*object*/, std::size_t /*payload*/) {},
          .destroy = [](void* /*object*/) {}};
}

void judge_episodes(const abi::Object& object, SharedMemory& shared) {
  Judgement& judgement = shared.judgement;
  shared.phase = Phase::judging;
  judgement.outcome = Outcome::holds;
  for (std::size_t at = 0; at < shared.calls.episode_count && judgement.outcome != Outcome::violated;
       ++at, ++shared.findings.heartbeat) {
    const int variant = shared.calls.episodes[at].variant;
    const std::vector<recording::RecordedCall> calls =
        shared.calls.calls_of(at, *shared.request.judge_with_skew);
    const Verdict verdict = recording::has_plain_order(recording::initial_state(object, variant), calls)
                                ? Verdict::holds()
                                : recording::judge_calls(object, variant, calls);
    if (verdict.outcome() < judgement.outcome) continue;
    judgement.outcome = verdict.outcome();
    judgement.episode = at;
    judgement.sentence.set(verdict.reason());
    if (const Violation* violation = verdict.violation()) {
      judgement.kind = violation->kind;
      judgement.sentence.set(violation->witness.sentence);
      judgement.culprit = violation->witness.culprit;
      judgement.count = std::ranges::copy(violation->witness.operations, judgement.operations.begin()).out -
                        judgement.operations.begin();
    }
  }
}

Instances describe(const abi::Subject& subject, Description& description) {
  if (subject.object != nullptr) description.shape = subject.object->shape;
  description.name.set(subject.name);
  description.compiler.set(subject.compiler);
  description.flags.set(subject.flags);
  description.traits = subject.instances[0].traits;
  Instances instances;
  for (const abi::Instance& instance : instances_of(subject)) {
    instances.emplace(instance.payload, &instance);
    // A claim may depend on the size of T. Only what holds at every size is held against the subject.
    abi::Traits& traits = description.traits;
    traits.max_readers = std::min(traits.max_readers, instance.traits.max_readers);
    traits.writer_never_waits = traits.writer_never_waits && instance.traits.writer_never_waits;
    traits.reader_never_waits = traits.reader_never_waits && instance.traits.reader_never_waits;
    if (instance.traits.guarantee != traits.guarantee)
      throw Error("its guarantee differs between sizes of T; run one size at a time with --payload");
  }
  if (instances.size() > description.payloads.size())
    throw Error("more than {} payload sizes", description.payloads.size());
  description.payload_count = 0;
  for (const auto& [payload, instance] : instances)
    description.payloads[description.payload_count++] = payload;
  return instances;
}

bool answer_and_wait(int socket) {
  std::fflush(nullptr);  // What the subject printed.
  char byte = 0;
  return TEMP_FAILURE_RETRY(send(socket, &byte, 1, MSG_NOSIGNAL)) == 1 &&
         TEMP_FAILURE_RETRY(recv(socket, &byte, 1, 0)) == 1;
}

}  // namespace

int serve(const Loader& loader, const Topology& topology, SharedMemory& shared, int socket) try {
  note_causes_of_death(shared);
  abi::Subject subject = loader();
  const abi::Instance stand_in = subject.object != nullptr ? as_instance(*subject.object) : abi::Instance{};
  if (subject.object != nullptr)
    std::tie(subject.instances, subject.instance_count) = std::pair(&stand_in, 1);
  const Instances instances = describe(subject, shared.description);
  const machine::Mapping cold(std::size_t{1} << 22);
  bool cold_is_mapped = false;
  std::optional<SubjectThreads> subject_threads;
  while (answer_and_wait(socket)) {
    const Setting& setting = shared.request.setting;
    if (shared.request.judge_with_skew) {
      judge_episodes(*subject.object, shared);
      continue;
    }
    if (shared.request.retire || (subject_threads && !subject_threads->suits(setting)))
      subject_threads.reset();
    if (shared.request.retire) continue;
    if (!subject_threads)
      subject_threads.emplace(*instances.at(setting.payload), subject.object, topology, shared);
    if (setting.stress == Stress::pressure && !std::exchange(cold_is_mapped, true))
      machine::touch_pages(cold.bytes());
    shared.reply = subject_threads->run(cold.bytes());
  }
  return 0;
} catch (const Error& error) {
  give_up(shared, error.what());
}

}  // namespace bhat::supervision
