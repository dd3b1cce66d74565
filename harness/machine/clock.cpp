#include <bhat/clock.hpp>
#include <bhat/detail/stamp.hpp>
#include <bhat/internal/samples.hpp>

#include <algorithm>
#include <chrono>
#include <latch>
#include <thread>

#include "machine/instructions.hpp"

namespace bhat {
namespace {

using detail::read_counter;
using std::chrono::steady_clock;
using namespace std::chrono_literals;

constexpr detail::Clock kHardware;

// The median of short samples, since any one may be split by a preemption or a migration.
double measure_rate() {
  std::vector<double> rates;
  for (int sample = 0; sample < 9; ++sample) {
    const auto start = steady_clock::now();
    const Stamp first = read_counter();
    std::chrono::duration<double, std::nano> passed{};
    while (passed < 200us) passed = steady_clock::now() - start;
    rates.push_back(static_cast<double>(read_counter() - first) / passed.count());
  }
  return median(rates);
}

Stamp measure_step() {
  std::vector<Stamp> durations;
  for (int sample = 0; sample < 4096; ++sample) {
    const Stamp start = kHardware.begin();
    for (int spin = sample % 512; spin > 0; --spin) asm volatile("");
    durations.push_back(kHardware.end_of_loads() - start);
  }
  return step_shown_by(std::move(durations));
}

struct alignas(machine::kApart) Mailbox {
  void send(Stamp stamp) {
    sent.store(stamp, std::memory_order_relaxed);
    count.store(count.load(std::memory_order_relaxed) + 1, std::memory_order_release);
  }

  // Waits for the message with that number, from 1, and returns its stamp.
  [[nodiscard]] Stamp receive(std::size_t number) const {
    while (count.load(std::memory_order_acquire) != number) {
    }
    return sent.load(std::memory_order_relaxed);
  }

  std::atomic<std::size_t> count{0};
  std::atomic<Stamp> sent{0};
};

constexpr Stamp kStop = kNever;

void serve(Mailbox& out, const Mailbox& in, HandOffs& result) {
  constexpr std::size_t kExchanges = 256;
  // On a busy machine the two threads may seldom run at once.
  const auto give_up = steady_clock::now() + 50ms;
  std::vector<double> trips;
  trips.reserve(kExchanges);
  Stamp quickest = kNever;
  do {
    const Stamp start = kHardware.begin();
    out.send(start);
    const Stamp answered = in.receive(trips.size() + 1);
    const Stamp end = kHardware.end_of_loads();
    quickest = std::min(quickest, end - answered);
    trips.push_back(static_cast<double>(end - start));
  } while (trips.size() < kExchanges && steady_clock::now() < give_up);
  out.send(kStop);
  result.back = quickest;
  result.latency_ns = median(trips) / 2 / counter().ticks_per_ns;
}

void answer(Mailbox& out, const Mailbox& in, HandOffs& result) {
  Stamp quickest = kNever;
  for (std::size_t number = 1;; ++number) {
    const Stamp sent = in.receive(number);
    const Stamp now = kHardware.end_of_loads();
    if (sent == kStop) break;
    detail::hold_later_instructions();
    out.send(now);
    quickest = std::min(quickest, now - sent);
  }
  result.there = quickest;
}

}  // namespace

Stamp step_shown_by(std::vector<Stamp> durations) {
  std::ranges::sort(durations);
  // Where a delay can pass between two steps, the shortest that does not is one step.
  const auto shortest = std::ranges::upper_bound(durations, 0);
  Stamp step = shortest != durations.begin() && shortest != durations.end() ? *shortest : 1;
  for (std::size_t i = durations.size() / 4; i < durations.size() / 2; ++i)
    step = std::max(step, durations[i + 1] - durations[i]);
  return step;
}

const Counter& counter() {
  static const Counter measured{machine::kCounterName, machine::counter_is_steady(), measure_rate(),
                                measure_step()};
  return measured;
}

double measure_stamp_cost_ns() {
  constexpr int kPairs = 100;
  std::vector<double> samples;
  for (int sample = 0; sample < 101; ++sample) {
    const Stamp start = kHardware.begin();
    Stamp end = start;
    for (int i = 0; i < kPairs; ++i) {
      std::ignore = kHardware.begin();
      end = kHardware.end_of_stores();
    }
    samples.push_back(static_cast<double>(end - start));
  }
  return median(samples) / kPairs / counter().ticks_per_ns;
}

std::optional<HandOffs> measure_hand_offs(const Topology& topology, int first, int second) {
  counter();
  HandOffs result;
  Mailbox there;
  Mailbox back;
  std::atomic<bool> pinned = true;
  std::latch ready(2);
  const auto play = [&](int cpu, auto part, Mailbox& out, const Mailbox& in) {
    if (!topology.pin(cpu)) pinned = false;
    ready.arrive_and_wait();
    if (pinned) part(out, in, result);
  };
  {
    const std::jthread server([&] { play(first, serve, there, back); });
    try {
      const std::jthread answerer([&] { play(second, answer, back, there); });
    } catch (const std::system_error&) {
      pinned = false;
      ready.count_down();
    }
  }
  return pinned ? std::optional(result) : std::nullopt;
}

LatencyMap measure_latency_map(const Topology& topology) {
  const std::vector<Cpu>& all = topology.cpus();
  const std::size_t count = std::min<std::size_t>(all.size(), 32);
  LatencyMap map{.ns = std::vector(count, std::vector(count, 0))};
  for (std::size_t i = 0; i < count; ++i) map.cpus.push_back(all[i / 2 * 2 * all.size() / count + i % 2].id);
  const auto give_up = steady_clock::now() + 1s;
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t b = a + 1; b < count && steady_clock::now() < give_up; ++b) {
      if (const auto hand_offs = measure_hand_offs(topology, map.cpus[a], map.cpus[b]))
        map.ns[a][b] = map.ns[b][a] = static_cast<int>(hand_offs->latency_ns);
    }
  }
  return map;
}

std::optional<Stamp> skew_bound(const HandOffs& hand_offs, const Counter& counter) {
  constexpr double kLoosestNs = 5000;
  const auto [least, most] = std::minmax(hand_offs.there, hand_offs.back);
  if (least < 0 || static_cast<double>(most) > kLoosestNs * counter.ticks_per_ns) return std::nullopt;
  // One step for the rounding of this measurement's stamps, and one for the rounding of a history's.
  return most + 2 * counter.step;
}

}  // namespace bhat
