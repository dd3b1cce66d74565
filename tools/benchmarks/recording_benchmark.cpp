// What recording costs: the harness's own loop beside loops that take the same stamps and keep nothing.
// One thread drives a four-slot alone. That is the worst case, since no cache miss hides the overhead.
#include <bhat/impls/four_slot.hpp>

#include <benchmark/benchmark.h>

#include <memory>

#include "stress/round_thread.hpp"

namespace bhat::benchmarks {
namespace {

constexpr std::uint32_t kBursts = 2048;

template <std::size_t Size>
class Loops {
 public:
  Loops(int thread, std::uint32_t burst) : thread_(thread), burst_(burst) {
    instance_.construct(pages_.bytes().data(), Size);
  }

  // Takes the stamps and calls the subject. With `Values`, it also makes and verifies each value.
  template <bool Values>
  void bare() {
    auto& subject = *reinterpret_cast<impls::FourSlot<Payload<Size>>*>(pages_.bytes().data());
    const detail::Clock clock;
    const bool writes = thread_ == kWriter;
    alignas(64) Payload<Size> value{};
    std::uint64_t number = 0;
    for (std::uint32_t i = 0; i < kBursts; ++i) {
      benchmark::DoNotOptimize(clock.begin());
      for (std::uint32_t j = 0; j < burst_; ++j) {
        if (Values) detail::fill(value, writes ? ++number : detail::kPoison);
        benchmark::DoNotOptimize(&value);
        writes ? subject.write(value) : subject.read(value);
        benchmark::DoNotOptimize(&value);
        if (Values && !writes) benchmark::DoNotOptimize(detail::identify(value));
      }
      benchmark::DoNotOptimize(writes ? clock.end_of_stores() : clock.end_of_loads());
    }
  }

  void recorded() {
    const Setting setting{.pinned = true, .cpus = {0, 1}, .micros = 10'000'000};
    stress::Round round{setting, instance_, *thread_logs_, pages_, pages_.bytes(), {}, findings_};
    round.arrived = 1;
    (*thread_logs_)[thread_].side.payload = value_.data();
    (*thread_logs_)[thread_].rewind(Size);
    stress::RoundThread self(round, thread_);
    for (std::uint32_t left = kBursts * burst_; left > 0 && self.running();)
      left -= self.run_burst(std::min(left, burst_));
  }

 private:
  int thread_;
  std::uint32_t burst_;
  abi::Instance instance_ = detail::instantiate<detail::AsAcm, impls::FourSlot, Size>();
  machine::Mapping pages_{instance_.object_size};
  std::unique_ptr<std::array<recording::ThreadLog, 2>> thread_logs_ =
      std::make_unique<std::array<recording::ThreadLog, 2>>();
  alignas(machine::kApart) std::array<std::byte, Size + recording::ThreadLog::kGuard> value_{};
  stress::Findings findings_;
};

// The three loops take turns, so that a noisy machine slows them alike.
template <std::size_t Size>
void recording_cost(benchmark::State& state) {
  const auto burst = static_cast<std::uint32_t>(state.range(1));
  Loops<Size> loops(static_cast<int>(state.range(0)), burst);
  std::array<double, 3> ticks{};
  const auto time = [&](double& total, auto loop) {
    const Stamp start = detail::read_counter();
    (loops.*loop)();
    total += static_cast<double>(detail::read_counter() - start);
  };
  while (state.KeepRunning()) {
    time(ticks[0], &Loops<Size>::template bare<false>);
    time(ticks[1], &Loops<Size>::template bare<true>);
    time(ticks[2], &Loops<Size>::recorded);
  }
  state.counters["ns_per_op"] =
      ticks[2] / counter().ticks_per_ns / static_cast<double>(state.iterations() * kBursts * burst);
  state.counters["over_bare"] = ticks[2] / ticks[1];
  state.counters["over_valueless"] = ticks[2] / ticks[0];
}

BENCHMARK(recording_cost<8>)->ArgNames({"reader", "burst"})->ArgsProduct({{0, 1}, {1, 64}});
BENCHMARK(recording_cost<128>)->ArgNames({"reader", "burst"})->ArgsProduct({{0, 1}, {1, 64}});

}  // namespace
}  // namespace bhat::benchmarks
