#include "explore/report/trace_text.hpp"

#include <fmt/core.h>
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

struct TraceRow {
  int thread;
  std::string what;
  std::string where;
  std::string note;
  std::optional<int> late_source;  // The event that it saw, if that has no row yet.
};

// How many of the last rows only repeat those before them: the second half of a copy, or a turn of a loop.
std::size_t repeated(std::span<const TraceRow> rows) {
  constexpr std::size_t kLongestTurn = 8;
  const auto same = [&](const TraceRow& a, const TraceRow& b) {
    return a.thread == rows.back().thread && a.late_source == b.late_source && !a.where.empty() &&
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

std::string note_on(const Event& event, bool lingers, std::size_t source_row) {
  std::string note = lingers ? "stays in its buffer" : "";
  if (event.moment == Moment::flush) note = fmt::format("from {}", source_row);
  if (sees_a_store(event))
    note = event.source == Event::kInitial ? "sees the initial value" : fmt::format("sees {}", source_row);
  if (event.stale && !reads_uninitialised(event))
    note += event.request.act == Act::store ? "goes before a later store" : ", which is stale";
  return note;
}

}  // namespace

std::string_view name(Act act) {
  constexpr std::array kNames{"read",      "write",     "load",     "store",     "exchange",   "fetch_add",
                              "fetch_sub", "fetch_and", "fetch_or", "fetch_xor", "fetch_nand", "cas",
                              "cas",       "fence",     "allocate", "free"};
  return kNames.at(static_cast<std::size_t>(act));
}

std::string_view name(Order order) {
  constexpr std::array kNames{"relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst"};
  return kNames.at(static_cast<std::size_t>(order));
}

std::string TraceText::thread(int thread) const { return execution_.state.workload->the_thread(thread); }

std::string TraceText::variable(Range range) const {
  const Range object = arena_.object();
  for (int owner = 0; owner < execution_.state.workload->threads(); ++owner) {
    if (arena_.value_buffer(owner).covers(range))
      return fmt::format("{}'s {}", thread(owner),
                         owner < execution_.state.parts.first_reader ? "value" : "output");
  }
  if (!object.covers(range)) return arena_.describe(range.start);
  const std::string name = debug_.member(execution_.state.workload->parts().specification.anchor,
                                         range.start - object.start, range.size);
  return name.empty() ? fmt::format("object+{}", range.start - object.start) : name;
}

std::string TraceText::word(std::uint64_t bytes, std::size_t size) const {
  if (std::string text = execution_.state.workload->describe_bytes(bytes, size); !text.empty()) return text;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): it may be a pointer.
  if (const Range target{reinterpret_cast<std::byte*>(bytes), 1};
      size == 8 && bytes < UINT64_MAX && arena_.place_of(target))
    return '&' + variable(target);
  if (size > 8) return "…";
  const auto number = static_cast<std::int64_t>(
      size == 4 ? std::uint64_t(std::int64_t{static_cast<std::int32_t>(bytes)}) : bytes);
  return number > -100'000 && number < 100'000 ? std::to_string(number) : fmt::format("{:#x}", bytes);
}

// Of a plain access, only the first word is known.
std::string TraceText::value(const Request& request, Bits bytes) const {
  const auto low = static_cast<std::uint64_t>(bytes);
  if (abi::is_plain(request.act) || request.size <= 8) return word(low, request.size);
  const std::string first = word(low, 8);
  const std::string second = word(static_cast<std::uint64_t>(bytes >> 64), request.size - 8);
  return first == second && first.starts_with("value") ? first : fmt::format("{{{}, {}}}", first, second);
}

std::string TraceText::describe_step(const Event& event) const {
  const Request& request = event.request;
  const Workload& workload = *execution_.state.workload;
  if (request.act == Act::finish) {
    const std::string result =
        workload.describe_result(execution_.state.history.op(event.caller.thread, event.caller.call),
                                 static_cast<Word>(request.operand));
    return result.empty() ? "returns" : "returns " + result;
  }
  if (request.act > Act::finish)
    return request.label != nullptr ? fmt::format("  ✗ {}", request.label) : "  ✗ loops";
  if (request.act == Act::fence) return fmt::format("  fence {}", name(request.order));

  const std::string place = variable(range_of(request));
  if (event.moment == Moment::flush) return fmt::format("  {} reaches memory", place);
  if (request.label != nullptr)
    return fmt::format("  {} {}{}", request.label, place, request.wrote != 0 ? "" : ": it is taken");
  if (request.act == Act::release) return "  free " + place;
  if (request.act == Act::allocate) return fmt::format("  allocate {} again", place);
  const std::string saw = reads_uninitialised(event) ? "uninitialised" : value(request, request.result);
  const std::string order = abi::is_plain(request.act) ? "" : fmt::format(" {}", name(request.order));
  if (request.wrote == 0)
    return fmt::format("  {}{} {} is {}{}", name(request.act), order, place, saw,
                       abi::is_cas(request.act) ? ": fails" : "");
  const std::string put =
      value(request, abi::is_plain(request.act) ? request.operand : abi::stored_by(request, request.result));
  return fmt::format("  {}{} {} = {}{}", name(request.act), order, place, put,
                     abi::is_update(request.act) ? ", was " + saw : "");
}

Json TraceText::table(std::span<const Event> events) const {
  std::vector<TraceRow> rows;
  std::map<int, std::size_t> row_of;
  PerThread<int> calls_shown{};
  for (const auto& [at, lingers] : in_order(events)) {
    const Event& event = events[at];
    const auto [thread, call] = event.caller;
    if (call >= calls_shown[thread]) {
      rows.push_back({thread, call < execution_.state.workload->calls(thread)
                                  ? recording::describe_call(execution_.state.history.op(thread, call))
                                  : "destructor"});
      calls_shown[thread] = call + 1;
    }
    TraceRow row{thread, describe_step(event),
                 event.request.pc != nullptr && event.moment != Moment::flush ? where(event.request.pc) : ""};
    row.note = note_on(event, lingers, row_of[event.source]);
    if (sees_a_store(event) && event.source > at) row.late_source = event.source;
    rows.push_back(std::move(row));
    row_of[at] = rows.size();
    drop_repeated(rows, row_of, lingers);
  }
  Json json = Json::array();
  for (const auto& [thread, what, where, note, late_source] : rows)
    json.push_back({{"thread", execution_.state.workload->thread_name(thread)},
                    {"what", what},
                    {"where", where},
                    {"note", late_source ? fmt::format("is late: sees {}", row_of[*late_source]) : note}});
  return json;
}

}  // namespace bhat::exploration
