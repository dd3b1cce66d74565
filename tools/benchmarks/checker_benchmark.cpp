// Check time alone: the histories are in memory.
#include <bhat/check.hpp>

#include <benchmark/benchmark.h>

#include "simulated_history.hpp"

namespace bhat::benchmarks {
namespace {

void check_simulated(benchmark::State& state, const Simulation& shape) {
  const History history = simulate(shape);
  while (state.KeepRunning()) {
    if (check(history).outcome() != Outcome::holds) state.SkipWithError("the history does not hold");
  }
  state.SetLabel(std::string(name(examine(history).algorithm.value())));
  state.SetItemsProcessed(static_cast<std::int64_t>(state.iterations() * count_operations(history)));
}

void check_one_writer(benchmark::State& state) {
  check_simulated(state, {static_cast<std::size_t>(state.range(0)), static_cast<int>(state.range(1)),
                          static_cast<std::uint32_t>(state.range(2))});
}
BENCHMARK(check_one_writer)
    ->ArgNames({"operations", "readers", "burst"})
    ->ArgsProduct({{200'000, 10'000'000}, {1, 8}, {1, 64}})
    ->Unit(benchmark::kMillisecond);

void check_several_writers(benchmark::State& state) {
  check_simulated(state, {.operations = static_cast<std::size_t>(state.range(0)),
                          .readers = 2,
                          .writers = 2,
                          .values = state.range(1)});
}
BENCHMARK(check_several_writers)
    ->ArgNames({"operations", "values"})
    ->ArgsProduct({{200'000, 2'000'000}, {0, 5}})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace bhat::benchmarks
