#pragma once

#include "explore/report/trace_text.hpp"

namespace bhat::exploration {

struct TraceRow {
  enum class Sort { call, step, end, fold };

  int thread = 0;
  Sort sort = Sort::step;
  std::string what;
  std::string where;
  std::vector<std::string> lines;  ///< What is to be shown for `where`, outermost first.
  std::string note;                ///< `{}` stands for the number of the row that it refers to.
  std::optional<std::size_t> refers_to;
  bool surprises = false;  ///< A sequential machine would not have done it, or it is part of the fault.
};

/// A row for each call, return and step. Those at the places in `culprits` are marked as surprises.
std::vector<TraceRow> rows_of(std::span<const Event> events, const ExecutionState& state,
                              const TraceText& text, std::span<const void* const> culprits);

/// Each with `thread`, `what`, `where` and `note`, and with `lines` if they differ from `where`. Rows count
/// from 1.
Json to_json(std::span<const TraceRow> rows, const Workload& workload);

}  // namespace bhat::exploration
