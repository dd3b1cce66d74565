#include "explore/report/folding.hpp"

#include <bhat/text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace bhat::exploration {
namespace {

using Sort = TraceRow::Sort;

constexpr std::size_t kShortTrace = 48;
constexpr std::size_t kLastRows = 8;
constexpr std::size_t kFewestFolded = 3;

bool is_beside_a_switch(const std::vector<TraceRow>& rows, std::size_t at) {
  const auto differs = [&](std::size_t other) {
    return other < rows.size() && rows[other].thread != rows[at].thread;
  };
  return rows[at].sort == Sort::step && (differs(at - 1) || differs(at + 1));
}

// What is kept, besides the end and the surprises.
enum class Detail { loads_from_others, switches, first_and_last_switches };

std::vector<bool> rows_to_keep(const std::vector<TraceRow>& rows, Detail detail) {
  constexpr std::size_t kFirstRows = 8;
  constexpr std::size_t kLateRows = 24;
  const bool closely = detail == Detail::loads_from_others;
  std::vector<bool> kept(rows.size());
  for (std::size_t at = 0; at < rows.size(); ++at) {
    const std::optional<std::size_t> source = rows[at].refers_to;
    const bool hears = source && rows[*source].thread != rows[at].thread;
    const bool in_reach =
        detail != Detail::first_and_last_switches || at < kFirstRows || at + kLateRows >= rows.size();
    if (!rows[at].surprises && at + kLastRows < rows.size() && !(in_reach && is_beside_a_switch(rows, at)) &&
        !(closely && hears))
      continue;
    kept[at] = true;
    if (source && (hears || rows[at].surprises)) kept[*source] = true;
  }
  // A step needs its call and its return.
  PerThread<std::size_t> calls{};
  for (std::size_t at = 0; at < rows.size(); ++at) {
    std::size_t& call = calls[rows[at].thread];
    if (rows[at].sort == Sort::call) call = at;
    if (kept[at] || closely) kept[call] = true;
    if (rows[at].sort == Sort::end && kept[call]) kept[at] = true;
  }
  return kept;
}

// One thread's stretch is of whole calls, or of steps in one call.
TraceRow row_for(std::span<const TraceRow> stretch) {
  const auto calls = static_cast<std::uint64_t>(std::ranges::count(stretch, Sort::call, &TraceRow::sort));
  const auto ends = static_cast<std::uint64_t>(std::ranges::count(stretch, Sort::end, &TraceRow::sort));
  if (std::ranges::count(stretch, stretch[0].thread, &TraceRow::thread) < std::ssize(stretch) ||
      ends != calls || (calls > 0 && stretch[0].sort != Sort::call))
    return {.thread = stretch[0].thread,
            .sort = Sort::fold,
            .what = "…",
            .note = fmt::format("{} rows of calls that overlap", stretch.size())};
  if (calls == 0) return {stretch[0].thread, Sort::fold, fmt::format("  … {} steps", stretch.size())};
  const TraceRow& last = *std::ranges::find(stretch.rbegin(), stretch.rend(), Sort::call, &TraceRow::sort);
  return {.thread = stretch[0].thread,
          .sort = Sort::fold,
          .what = calls == 1 ? fmt::format("{} … {}", last.what, stretch.back().what)
                             : fmt::format("{} … {}", stretch[0].what, last.what),
          .note = calls == 1 ? "runs whole" : show_count(calls, "call") + ", which run whole"};
}

std::vector<TraceRow> fold_to(const std::vector<TraceRow>& rows, Detail detail) {
  const std::vector<bool> kept = rows_to_keep(rows, detail);
  const bool across_threads = detail == Detail::first_and_last_switches;
  std::vector<TraceRow> folded;
  std::vector<std::size_t> new_places;
  for (std::size_t from = 0, to = 0; from < rows.size(); from = to) {
    while (to < rows.size() && !kept[to] && (across_threads || rows[to].thread == rows[from].thread)) ++to;
    if (to - from < kFewestFolded) to = from + 1;
    new_places.resize(to, folded.size());
    folded.push_back(to - from == 1 ? rows[from] : row_for(std::span(rows).subspan(from, to - from)));
  }
  for (TraceRow& row : folded) {
    if (row.refers_to) row.refers_to = new_places[*row.refers_to];
  }
  return folded;
}

}  // namespace

std::vector<TraceRow> fold(const std::vector<TraceRow>& rows) {
  std::vector<TraceRow> folded = rows;
  for (const Detail detail : {Detail::loads_from_others, Detail::switches, Detail::first_and_last_switches}) {
    if (folded.size() > kShortTrace) folded = fold_to(rows, detail);
  }
  return folded;
}

}  // namespace bhat::exploration
