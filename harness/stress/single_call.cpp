#include "stress/single_call.hpp"

#include <bhat/detail/burst.hpp>

#include <algorithm>

#include "stress/instruction.hpp"

namespace bhat::stress {
namespace {

unsigned char* as_chars(std::span<std::byte> bytes) { return reinterpret_cast<unsigned char*>(bytes.data()); }

Got call_acm(const abi::Instance& instance, const abi::Side& side, bool writes, bool stepped) {
  if (!writes)
    return static_cast<Got>(stepped ? call_stepped(as_word(side.object), side.reader, as_word(side.payload),
                                                   0, as_word(instance.read_once))
                                    : instance.read_once(side.object, side.reader, side.payload));
  const bool of_several = instance.write_as != nullptr;
  if (stepped) {
    call_stepped(as_word(side.object), as_word(side.payload), side.writer, 0,
                 of_several ? as_word(instance.write_as) : as_word(instance.write_once));
  } else {
    of_several ? instance.write_as(side.object, side.payload, side.writer)
               : instance.write_once(side.object, side.payload);
  }
  return Got::value;
}

std::int64_t number_in(std::span<std::byte> value, const Round& round) {
  if (round.values == nullptr) {
    const std::uint64_t number = detail::identify_bytes(as_chars(value), value.size());
    return number < detail::kPoison ? static_cast<std::int64_t>(number) : abi::kDamaged;
  }
  const recording::ThreadLog& writer = round.thread_logs[kWriter];
  return round.values->find(value, writer.before + static_cast<Value>((writer.side.steps + 1) / 2))
      .value_or(abi::kDamaged);
}

}  // namespace

void make_single_call(const Round& round, int thread, CallWatcher* watcher) {
  abi::Side& side = round.thread_logs[thread].side;
  const std::span<std::byte> value = round.thread_logs[thread].value(round.instance.payload);
  const bool writes = is_writer(round.setting, thread);
  if (writes && round.values != nullptr) {
    std::ranges::copy(round.values->at(side.latest + 1), value.begin());
  } else {
    detail::fill_bytes(
        as_chars(value), value.size(),
        writes ? abi::number_of_write(side.latest + 1, side.writer, side.writers) : detail::kPoison);
  }

  std::uint64_t steps = side.steps.load(std::memory_order_relaxed);
  side.begin = side.clock.begin();
  detail::step(side, steps);
  const Got got = call_acm(round.instance, side, writes, watcher != nullptr && watcher->before());
  if (watcher != nullptr) watcher->after();
  detail::step(side, steps);
  side.end = side.clock.end_of_stores();

  if (writes) {
    ++side.latest;
    return;
  }
  // A value that has been written again is unchanged too.
  const bool again = got == Got::unchanged && round.values != nullptr && side.latest <= round.values->last();
  if (again) std::ranges::copy(round.values->at(side.latest), value.begin());
  *side.values = got == Got::busy                  ? abi::kBusy
                 : got == Got::unchanged && !again ? side.latest
                                                   : number_in(value, round);
  if (*side.values >= 0) side.latest = *side.values;
}

}  // namespace bhat::stress
