#include "command/reports/latency_text.hpp"

#include <bhat/internal/samples.hpp>
#include <bhat/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace bhat::reports {
namespace {

constexpr std::size_t kMostColumns = 32;

using Places = std::vector<std::size_t>;  // In the map.

auto cache_of(const Cpu& cpu) { return std::tuple(cpu.package, cpu.node, cpu.l3); }

std::vector<Places> columns_of(std::span<const Cpu> cpus) {
  Places order(cpus.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(
      order, {}, [&](std::size_t at) { return std::tuple(cache_of(cpus[at]), cpus[at].l2, cpus[at].core); });
  // A cache with very many CPUs is cut into parts.
  const std::size_t most = cpus.size() <= kMostColumns ? 1 : std::max<std::size_t>(16, cpus.size() / 16);
  std::vector<Places> columns;
  for (const std::size_t at : order) {
    if (columns.empty() || columns.back().size() == most ||
        cache_of(cpus[columns.back()[0]]) != cache_of(cpus[at]))
      columns.emplace_back();
    columns.back().push_back(at);
  }
  return columns;
}

std::string latency_between(const LatencyMap& map, const Places& from, const Places& to) {
  std::vector<double> measured;
  for (const std::size_t a : from) {
    for (const std::size_t b : to) {
      if (map.ns[a][b] > 0) measured.push_back(map.ns[a][b]);
    }
  }
  return measured.empty() ? "-" : fmt::format("{:.0f}", median(measured));
}

}  // namespace

std::string draw_latency_map(const LatencyMap& map, std::span<const Cpu> cpus) {
  const std::vector<Places> columns = columns_of(cpus);
  std::vector<Row> rows{{"package", "L3", "CPUs"}};
  for (const Places& from : columns) {
    const Cpu& first = cpus[from[0]];
    std::set<int> ids;
    for (const std::size_t at : from) ids.insert(cpus[at].id);
    rows[0].push_back(std::to_string(*ids.begin()) + (ids.size() > 1 ? "…" : ""));
    Row row{std::to_string(first.package), first.l3 < 0 ? "-" : std::to_string(first.l3), show_cpu_list(ids)};
    for (const Places& to : columns) row.push_back(latency_between(map, from, to));
    rows.push_back(std::move(row));
  }
  return fmt::format("One-way latency in ns{}:\n{}",
                     columns.size() < cpus.size() ? ", as the median of each block" : "",
                     tabulate(rows, "rrl" + std::string(columns.size(), 'r'), ""));
}

}  // namespace bhat::reports
