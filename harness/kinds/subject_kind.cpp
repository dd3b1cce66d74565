#include "kinds/subject_kind.hpp"

#include <bhat/error.hpp>

#include <utility>

namespace bhat::kinds {
namespace {

// What holds at both sizes.
abi::Queue common_claims(abi::Queue one, const abi::Queue& other) {
  if (one.ordering != other.ordering || one.overwrites != other.overwrites)
    throw Error(
        "its ordering or overwrites differs between sizes of T; run one size at a time with --payload");
  one.capacity = std::min(one.capacity, other.capacity);
  one.may_fail_spuriously = one.may_fail_spuriously || other.may_fail_spuriously;
  return one;
}

}  // namespace

std::unique_ptr<SubjectKind> kind_of(const SubjectInfo& subject) {
  return subject.shape ? object_kind(subject) : subject.queue ? queue_kind(subject) : acm_kind(subject);
}

Spec spec_of(Guarantee guarantee) {
  return guarantee == Guarantee::regular     ? Spec::regular
         : guarantee == Guarantee::monotonic ? Spec::monotonic
                                             : Spec::atomic;
}

Check check_of(History& history, Spec spec) {
  return [&history, spec, allowed = Stamp{0}](Stamp wanted) mutable {
    allow_for_skew(history, wanted - std::exchange(allowed, wanted));
    return check(history, spec);
  };
}

bool breaks_a_claim(const stress::Findings* waits, const abi::Traits& traits, const Setting& setting) {
  if (waits == nullptr) return false;
  const bool writer = is_writer(setting, waits->last_wait.waiting.thread);
  return (writer ? traits.writer_never_waits : traits.reader_never_waits) &&
         (writer ? waits->writer : waits->reader).waited >= stress::Findings::kToConvict;
}

Violation blocked(std::string_view role, const History& history, const Operation& waiting,
                  const Operation& frozen) {
  Witness witness = make_witness(history, {frozen}, waiting);
  witness.sentence = fmt::format("The {} claims never to wait, but {} could not finish while {} was frozen.",
                                 role, describe(waiting, history), describe(frozen, history));
  return {Kind::blocked, std::move(witness)};
}

std::optional<Violation> find_overrun(std::span<const recording::ThreadLog> logs, const Setting& setting,
                                      std::string_view operation) {
  const std::size_t size = recording::RoundLogs::buffer_size(setting);
  for (int thread = setting.writers; thread < threads(setting); ++thread) {
    const auto guard = logs[thread].guard(size);
    const auto last = std::find_if(guard.rbegin(), guard.rend(),
                                   [](std::byte byte) { return byte != recording::ThreadLog::kUntouched; });
    if (last == guard.rend()) continue;
    const std::size_t past = guard.rend() - last;
    return Violation{
        Kind::corrupt,
        {setting.batch > 1
             ? fmt::format("A {} by thread {} wrote at least {} past the end of its batch.", operation,
                           thread, show_count(past, "byte"))
             : fmt::format("A {} by thread {} wrote past the end of its {}-byte output, as far as byte {}.",
                           operation, thread, size, size + past - 1)}};
  }
  return std::nullopt;
}

std::string why_writers_are_untested(const RunResult& result, std::string_view operations) {
  if (result.by_writers.upper_bound(1) == result.by_writers.end() ||
      result.total.writers_met >= kLeastMeetingsOfPeers)
    return "";
  return fmt::format("{} overlapped each other {}, and a pass needs {}", operations,
                     show_count(result.total.writers_met, "time"), kLeastMeetingsOfPeers);
}

void rotate_cpus(Setting& setting, Random& random) {
  std::swap(setting.cpus[0], setting.cpus[random.between(0, threads(setting) - 1)]);
}

std::string describe(const Operation& op, const History& history) {
  if (history.contract)
    return fmt::format("a {} by thread {}", op.action == Action::enqueue ? "push" : "pop", op.thread);
  if (op.action > Action::write) return fmt::format("{} by thread {}", label(op, history.symbols), op.thread);
  return op.action == Action::write ? fmt::format("the write of {}", op.value)
                                    : fmt::format("a read by thread {}", op.thread);
}

std::map<std::uint32_t, abi::Instance> Description::set(const abi::Subject& subject) {
  std::map<std::uint32_t, abi::Instance> instances;
  for (const abi::Instance& instance : instances_of(subject)) instances.emplace(instance.payload, instance);
  if (const abi::Object* object = subject.object) {
    shape = object->shape;
    is_its_own_model = object->is_its_own_model;
    is_a_lock = object->is_a_lock;
    // Its driver makes the objects, so this gives only their size.
    instances[0] = {.object_size = object->size,
                    .object_alignment = object->alignment,
                    .max_writes = 1,
                    .traits = {.max_readers = shape->threads - 1,
                               .writer_never_waits = object->never_waits,
                               .reader_never_waits = object->never_waits,
                               .optimised = object->optimised},
                    .construct = [](void* /*object*/, std::size_t /*payload*/) {},
                    .destroy = [](void* /*object*/) {}};
  }
  if (instances.size() > payloads.size()) throw Error("more than {} payload sizes", payloads.size());
  name.set(subject.name);
  compiler.set(subject.compiler);
  flags.set(subject.flags);
  traits = instances.begin()->second.traits;
  claims = instances.begin()->second.claims;
  has_single_calls = instances.begin()->second.write_once != nullptr;
  max_writers = abi::kMostOfARole;
  max_writes = UINT64_MAX;
  for (const auto& [payload, instance] : instances) {
    sizes[payload_count] = instance.object_size;
    payloads[payload_count++] = payload;
    // A claim may depend on the size of T. Only what holds at every size is held against the subject.
    traits.max_readers = std::min(traits.max_readers, instance.traits.max_readers);
    max_writers = std::min(max_writers, instance.max_writers);
    max_writes = std::min(max_writes, instance.max_writes);
    if (instance.push_once != nullptr) queue = common_claims(queue.value_or(instance.queue), instance.queue);
    traits.writer_never_waits = traits.writer_never_waits && instance.traits.writer_never_waits;
    traits.reader_never_waits = traits.reader_never_waits && instance.traits.reader_never_waits;
    claims = {claims.read_waits_for_write || instance.claims.read_waits_for_write,
              claims.writer_is_real_time && instance.claims.writer_is_real_time,
              claims.reader_is_real_time && instance.claims.reader_is_real_time};
    if (instance.traits.guarantee != traits.guarantee)
      throw Error("its guarantee differs between sizes of T; run one size at a time with --payload");
  }
  return instances;
}

SubjectInfo Description::get() const {
  return {name.get(),
          compiler.get(),
          flags.get(),
          traits,
          {payloads.data(), payloads.data() + payload_count},
          shape,
          claims,
          has_single_calls,
          max_writers,
          max_writes,
          queue,
          {sizes.data(), sizes.data() + payload_count},
          is_its_own_model,
          is_a_lock};
}

}  // namespace bhat::kinds
