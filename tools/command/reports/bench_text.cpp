#include "command/reports/bench_text.hpp"

#include <bhat/internal/samples.hpp>

#include <fmt/format.h>

#include <cmath>

namespace bhat::reports {
namespace {

Row case_heading(const Row& more) {
  Row row{"subject", "bytes", "placement", "readers"};
  row.insert(row.end(), more.begin(), more.end());
  return row;
}

Row case_row(const Benchmark& b, const Row& more) {
  Row row{b.subject, std::to_string(b.payload), b.placement, std::to_string(b.readers)};
  row.insert(row.end(), more.begin(), more.end());
  return row;
}

std::string show_ns(double ns) { return ns > 0 ? show_seconds(ns / 1e9) : "-"; }
std::string show_rate(double rate) { return rate > 0 ? show_count(std::llround(rate)) : "-"; }

std::string tail_of(const std::vector<double>& curve) {
  if (curve.empty()) return "-";
  return fmt::format("{:.0f} / {:.0f} / {:.0f} / {:.0f}", at_percent(curve, 50), at_percent(curve, 99),
                     at_percent(curve, 99.9), at_percent(curve, 100));
}

}  // namespace

std::vector<Row> throughput_rows(std::span<const Benchmark> benchmarks) {
  std::vector<Row> rows{case_heading({"writes/s", "reads/s", "write alone", "read alone", "core to core"})};
  for (const Benchmark& b : benchmarks) {
    rows.push_back(case_row(
        b, {show_rate(writes_per_second(b)), show_rate(reads_per_second(b)),
            show_ns(median(b, &Repetition::solo_write_ns)), show_ns(median(b, &Repetition::solo_read_ns)),
            show_ns(median(b, &Repetition::core_to_core_ns))}));
  }
  return rows;
}

std::vector<Row> latency_rows(std::span<const Benchmark> benchmarks) {
  std::vector<Row> rows{case_heading({"write", "read", "age of the data read"})};
  for (const Benchmark& b : benchmarks)
    rows.push_back(
        case_row(b, {tail_of(b.latency.write_ns), tail_of(b.latency.read_ns), tail_of(b.latency.age_ns)}));
  return rows;
}

}  // namespace bhat::reports
