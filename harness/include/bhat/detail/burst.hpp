// The hot loop: a burst of operations between two stamps. Between its operations there is no fence, lock,
// allocation or call, since any of those could hide a reordering. tests/harness/burst_assembly_test.cpp
// checks.
#pragma once

#include <bhat/detail/abi.hpp>
#include <bhat/detail/interface.hpp>
#include <bhat/detail/payload.hpp>

namespace bhat::detail {

/// Marks a call's start or return. The barriers are for the compiler alone: without them it could merge two
/// operations on a subject that has no atomics.
[[gnu::always_inline]] inline void step(abi::Side& side, std::uint64_t& steps) {
  asm volatile("" : : : "memory");
  side.steps.store(++steps, std::memory_order_relaxed);
  asm volatile("" : : : "memory");
}

[[gnu::always_inline]] inline void make_noise(abi::Noise& noise) {
  if (noise.stores == 0) return;
  auto [stores, bytes, at, stride, mask] = noise;
  for (; stores > 0; --stores) bytes[at = (at + stride) & mask].store(1, std::memory_order_relaxed);
  noise.at = at;
}

// A burst's first value is made before its begin stamp and its last is checked after its end stamp, so that
// the stamps of a single operation enclose nothing else.

template <class S, class T>
std::uint32_t write_burst(abi::Side& side, std::uint32_t count) {
  S& subject = *static_cast<S*>(side.object);
  T& value = *static_cast<T*>(side.payload);
  std::uint64_t steps = side.steps.load(std::memory_order_relaxed);
  std::int64_t number = side.latest;
  const std::int64_t last = number + count;
  const bool bare = side.bare;
  constexpr bool kAlone = max_writers_of<S>() == 1;
  const int writer = kAlone ? 0 : side.writer;
  const int writers = kAlone ? 1 : side.writers;

  fill(value, abi::number_of_write(++number, writer, writers));
  side.begin = side.clock.begin();
  for (;;) {
    make_noise(side.noise);
    step(side, steps);
    detail::write(subject, writer, std::as_const(value));
    step(side, steps);
    if (number == last) break;
    ++number;
    if (!bare) fill(value, abi::number_of_write(number, writer, writers));
  }
  side.end = side.clock.end_of_stores();
  side.latest = last;
  return count;
}

template <class T>
[[gnu::always_inline]] inline std::int64_t number_read(Got got, const T& out, std::int64_t& latest) {
  if (got == Got::busy) return abi::kBusy;
  if (got == Got::unchanged) return latest;
  const std::uint64_t number = identify(out);
  if (number >= kPoison) return abi::kDamaged;
  return latest = static_cast<std::int64_t>(number);
}

template <class S, class T>
std::uint32_t read_burst(abi::Side& side, std::uint32_t count) {
  S& subject = *static_cast<S*>(side.object);
  T& out = *static_cast<T*>(side.payload);
  std::uint64_t steps = side.steps.load(std::memory_order_relaxed);
  std::int64_t* const values = side.values;
  std::int64_t latest = side.latest;
  std::uint32_t done = 0;
  Got got = Got::value;
  const bool bare = side.bare;

  fill(out, kPoison);
  side.begin = side.clock.begin();
  for (;;) {
    make_noise(side.noise);
    step(side, steps);
    got = read(subject, side.reader, out);
    step(side, steps);
    if (done + 1 == count) break;
    if (bare) {
      values[done++] = got == Got::busy ? abi::kBusy : 0;
      continue;
    }
    values[done] = number_read(got, out, latest);
    if (values[done] == abi::kDamaged) break;
    ++done;
    fill(out, kPoison);
  }
  side.end = side.drain_after_reads ? side.clock.end_of_stores() : side.clock.end_of_loads();
  if (done + 1 == count) values[done] = number_read(got, out, latest);
  side.latest = latest;
  return done + 1;
}

}  // namespace bhat::detail
