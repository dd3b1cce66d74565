#include "explore/report/trace_rows.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <deque>

#include "explore/report/uninitialised.hpp"

namespace bhat::exploration {
namespace {

using Moment = Event::Moment;

struct Line {
  int event;
  bool lingers = false;  // A store that is shown again when it reaches memory.
};

// A thread runs ahead of its buffer. What it did there is shown as late as it could have been, so that a
// store takes one row unless something overtook it.
std::vector<Line> in_order(std::span<const Event> events) {
  std::vector<Line> lines;
  PerThread<std::deque<int>> ahead;
  const auto is_store = [&](int at) { return events[at].request.wrote != 0; };
  for (int at = 0; at < std::ssize(events); ++at) {
    const Event& event = events[at];
    std::deque<int>& own = ahead[event.caller.thread];
    const auto show_first = [&](bool lingers) {
      lines.push_back({own.front(), lingers});
      own.pop_front();
    };
    const bool at_once = event.moment == Moment::flush && std::ranges::count(own, event.source) > 0;
    if (event.moment == Moment::issue) {
      own.push_back(at);
    } else if (at_once) {
      while (own.front() != event.source) show_first(is_store(own.front()));
      show_first(false);
    } else {
      while (event.moment == Moment::whole && !own.empty()) show_first(is_store(own.front()));
      lines.push_back({at});
    }
    while (!own.empty() && !is_store(own.front())) show_first(false);
  }
  return lines;
}

// How many of the last rows only repeat those before them: the second half of a copy, or a turn of a loop.
std::size_t repeated(std::span<const TraceRow> rows) {
  constexpr std::size_t kLongestTurn = 8;
  const auto same = [&](const TraceRow& a, const TraceRow& b) {
    return a.thread == rows.back().thread && (!a.note.starts_with("is late") || a.refers_to == b.refers_to) &&
           a.note.starts_with("is late") == b.note.starts_with("is late") && !a.where.empty() &&
           std::tie(a.thread, a.what, a.where) == std::tie(b.thread, b.what, b.where);
  };
  for (std::size_t count = 1; count <= std::min(kLongestTurn, rows.size() / 2); ++count) {
    if (std::ranges::equal(rows.last(count), rows.last(2 * count).first(count), same)) return count;
  }
  return 0;
}

void drop_repeated(std::vector<TraceRow>& rows, std::map<int, std::size_t>& row_of, bool last_lingers) {
  const std::size_t again = repeated(rows);
  if (again == 1 && last_lingers && rows[rows.size() - 2].note.empty())
    rows[rows.size() - 2].note = "its second half stays in its buffer";
  rows.resize(rows.size() - again);
  for (auto& [shown, number] : row_of) {
    if (number > rows.size()) number -= again;
  }
}

bool sees_a_store(const Event& event) {
  return (abi::only_reads(event.request.act) || abi::is_update(event.request.act)) &&
         !reads_uninitialised(event);
}

std::string note_on(const Event& event, bool lingers) {
  std::string note = lingers ? "stays in its buffer" : "";
  if (event.moment == Moment::flush) note = "from {}";
  if (sees_a_store(event)) note = event.source == Event::kInitial ? "sees the initial value" : "sees {}";
  if (event.stale && !reads_uninitialised(event))
    note += event.request.act == Act::store ? "goes before a later store" : ", which is stale";
  return note;
}

// The lines that all of a call's steps came through go to the row of the call.
void move_common_lines_to_calls(std::vector<TraceRow>& rows) {
  for (auto call = rows.begin(); call != rows.end(); ++call) {
    if (call->sort != TraceRow::Sort::call) continue;
    std::vector<TraceRow*> steps;
    for (auto row = call + 1; row != rows.end() && (row->thread != call->thread || row->sort != call->sort);
         ++row) {
      if (row->thread == call->thread && !row->lines.empty()) steps.push_back(&*row);
    }
    const auto starts_alike = [&](const TraceRow* step) {
      return step->lines.size() > 1 && step->lines[0] == steps[0]->lines[0] && step->lines[0] != step->where;
    };
    while (!steps.empty() && std::ranges::all_of(steps, starts_alike)) {
      call->lines.push_back(steps[0]->lines[0]);
      for (TraceRow* step : steps) step->lines.erase(step->lines.begin());
    }
  }
}

}  // namespace

std::vector<TraceRow> rows_of(std::span<const Event> events, const ExecutionState& state,
                              const TraceText& text, std::span<const void* const> culprits) {
  std::vector<TraceRow> rows;
  std::map<int, std::size_t> row_of;  // From 1.
  PerThread<int> calls_shown{};
  for (const auto& [at, lingers] : in_order(events)) {
    const Event& event = events[at];
    const auto [thread, call] = event.caller;
    if (call >= calls_shown[thread]) {
      rows.push_back({thread, TraceRow::Sort::call,
                      call < state.workload->calls(thread)
                          ? recording::describe_call(state.history.op(thread, call))
                          : "destructor"});
      calls_shown[thread] = call + 1;
    }
    const void* const pc = event.moment != Moment::flush ? event.request.pc : nullptr;
    const bool late = sees_a_store(event) && event.source > at;
    TraceRow& row = rows.emplace_back(
        TraceRow{thread, event.request.act == Act::finish ? TraceRow::Sort::end : TraceRow::Sort::step,
                 text.describe_step(event), pc != nullptr ? text.where(pc) : "", text.lines_to(pc),
                 late ? "is late: sees {}" : note_on(event, lingers)});
    if (row.note.find("{}") != std::string::npos) row.refers_to = event.source;
    row.surprises = late || lingers || event.stale || event.moment == Moment::flush ||
                    (pc != nullptr && std::ranges::count(culprits, pc) > 0);
    row_of[at] = rows.size();
    drop_repeated(rows, row_of, lingers);
  }
  for (TraceRow& row : rows) {
    if (row.refers_to) row.refers_to = std::max<std::size_t>(row_of[static_cast<int>(*row.refers_to)], 1) - 1;
  }
  move_common_lines_to_calls(rows);
  return rows;
}

Json to_json(std::span<const TraceRow> rows, const Workload& workload) {
  Json json = Json::array();
  for (const TraceRow& row : rows) {
    json.push_back(
        {{"thread", workload.thread_name(row.thread)},
         {"what", row.what},
         {"where", row.where},
         {"note", row.refers_to ? fmt::format(fmt::runtime(row.note), *row.refers_to + 1) : row.note}});
    if (!row.lines.empty() && row.lines != std::vector{row.where}) json.back()["lines"] = row.lines;
  }
  return json;
}

}  // namespace bhat::exploration
