#pragma once

#include <bhat/internal/benchmark.hpp>
#include <bhat/text.hpp>

namespace bhat::reports {

/// With headings. Their alignment is kBenchAlignment.
std::vector<Row> throughput_rows(std::span<const Benchmark> benchmarks);
std::vector<Row> latency_rows(std::span<const Benchmark> benchmarks);
inline constexpr std::string_view kBenchAlignment = "lrlrrrrrr";

}  // namespace bhat::reports
