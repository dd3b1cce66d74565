#include <bhat/check.hpp>

#include <benchmark/benchmark.h>

#include "simulated_history.hpp"

namespace bhat::benchmarks {
namespace {

void check_in_memory(benchmark::State& state) {
  const History history =
      simulate(state.range(0), static_cast<int>(state.range(1)), static_cast<std::uint32_t>(state.range(2)));
  while (state.KeepRunning()) {
    if (check(history).outcome() != Outcome::holds) state.SkipWithError("the history does not hold");
  }
  state.SetItemsProcessed(static_cast<std::int64_t>(state.iterations() * count_operations(history)));
}

BENCHMARK(check_in_memory)
    ->ArgNames({"operations", "readers", "burst"})
    ->ArgsProduct({{100'000, 10'000'000}, {1, 8}, {1, 64}})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace bhat::benchmarks
