#include "explore/execution/subject_runtime.hpp"

#include <algorithm>

#include "explore/stand_ins/running_thread.hpp"

namespace bhat::exploration {

SubjectRuntime::SubjectRuntime(const Library& library, const Script& script)
    : SubjectRuntime(library, kind_of(library.subject())->workload(script)->parts(), script.payload) {}

SubjectRuntime::SubjectRuntime(const Library& library, const Workload::Parts& parts, std::size_t payload)
    : library_(library), arena_(library, parts.object_size, payload * parts.values_in_a_call) {}

void SubjectRuntime::resume(int thread) { resume_with_stand_ins(fibers_[thread], {&arena_, thread}); }

void SubjectRuntime::resume_audited(int thread) {
  Fiber& fiber = fibers_[thread];
  const bool defers = fiber.has_asked() && fiber.request().act == Act::write && writes_after_a_read(thread);
  const Range deferred = defers ? range_of(fiber.request()) : Range{};
  audit_.run(thread, fiber, [this, thread] { resume(thread); });
  fiber.write_to_come = deferred;
}

// It tries, once for each place in the code. A store might happen to leave one pattern as it is, but not two.
bool SubjectRuntime::writes_after_a_read(int thread) {
  const Request write = fibers_[thread].request();
  if (write.writer != abi::Writer::compiled) return write.writer == abi::Writer::memcpy;
  const auto [known, is_new] = copies_.try_emplace(write.pc, true);
  if (!is_new) return known->second;

  Snapshot before;
  const auto keep = [&] {
    arena_.keep(before, kThreads);
    fibers_[thread].keep(before);
  };
  keep();
  const Range range = range_of(write);
  const std::vector<std::byte> held(range.start, range.end());
  for (const std::byte pattern : {std::byte{0x5A}, std::byte{0xA5}}) {
    std::fill(range.start, range.end(), pattern);
    resume(thread);
    const Request& next = fibers_[thread].request();
    known->second = known->second && next.act == Act::read && next.size == write.size &&
                    std::all_of(range.start, range.end(), [&](std::byte byte) { return byte == pattern; });
    std::ranges::copy(held, range.start);
    before.start_restoring();
    keep();
  }
  return known->second;
}

}  // namespace bhat::exploration
