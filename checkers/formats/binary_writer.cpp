#include <map>

#include "formats/binary.hpp"
#include "formats/chunks.hpp"
#include "formats/columns.hpp"
#include "history/by_begin.hpp"

namespace bhat::formats {
namespace {

void put(Encoder& out, const std::string& text) { out.put_text(text); }

void put(Encoder& out, const Damage& damage) {
  out.put(damage.size());
  for (const Part& part : damage) {
    out.put(part.offset);
    out.put(part.length);
    out.put(static_cast<std::uint64_t>(part.source));
    out.put_signed(part.write);
  }
}

void put(Encoder& out, const Number& number) { out.put_text(number.text); }

void put(Encoder& out, const List& list) {
  out.put(list.size());
  for (const Value item : list) out.put_signed(item);
}

void put(Encoder& out, const Exchange& exchange) {
  out.put_signed(exchange.value);
  out.put_signed(exchange.result);
}

void write_symbols(const Symbols& symbols, ChunkWriter& chunks) {
  for (auto next = symbols.entries().begin(); next != symbols.entries().end();) {
    Encoder out;
    for (; next != symbols.entries().end() && out.bytes().size() < kMaxChunk / 16; ++next) {
      out.put(next->index());
      std::visit([&](const auto& symbol) { put(out, symbol); }, *next);
    }
    chunks.write(ChunkType::symbols, out.bytes());
  }
}

void put(Encoder& out, const Lane& lane, bool keyed) {
  const auto put_each = [&](const auto& items, auto number_of) {
    Column column(items.size());
    std::ranges::transform(items, column.begin(), number_of);
    put_column(out, column);
  };
  Stamp begin = lane.bursts[0].begin;
  Value last = lane.values[0];
  out.put(lane.bursts.size());
  out.put(lane.values.size());
  out.put_signed(begin);
  out.put_signed(last);
  put_each(lane.bursts, [](const Burst& burst) { return static_cast<std::int64_t>(burst.action); });
  put_each(lane.bursts, [](const Burst& burst) { return burst.size; });
  put_each(lane.bursts,
           [&](const Burst& burst) { return difference(std::exchange(begin, burst.begin), burst.begin); });
  put_each(lane.bursts, [](const Burst& burst) { return difference(burst.begin, burst.end); });
  put_each(lane.values, [&](Value value) { return difference(std::exchange(last, value), value); });
  if (!keyed) return;
  Column keys = lane.keys;
  keys.resize(lane.values.size(), kNil);
  put_column(out, keys);
}

// A slice holds the next operations of all threads, so that any prefix of a file is a prefix in time.
void write_slice(ByBegin& rest, bool keyed, ChunkWriter& chunks) {
  std::map<ThreadId, Lane> lanes;
  for (std::size_t i = 0; i < kSliceOperations && !rest.empty(); ++i, rest.pop()) {
    append(lanes[rest.front().thread], rest.front());
  }
  Encoder out;
  out.put_signed(rest.empty() ? kNever : rest.front().begin);
  for (const auto& [thread, lane] : lanes) {
    out.put_signed(thread);
    put(out, lane, keyed);
  }
  chunks.write(ChunkType::slice, out.bytes());
}

}  // namespace

void write_binary(const History& history, AtomicFile& file) {
  const Symbols& symbols = history.symbols;
  const bool keyed = has_keys(history);
  // The oldest that can hold it, so that earlier releases can read all that they could.
  const bool needs_third =
      keyed || symbols.stamp_decimals > 0 || symbols.stamps_are_dates || history.model > BuiltinModel::queue;
  ChunkWriter chunks(file, needs_third ? 3 : history.contract ? 2 : 1);
  write_symbols(history.symbols, chunks);
  Encoder start;
  start.put_signed(history.initial);
  start.put(static_cast<std::uint64_t>(history.model));
  start.put(history.symbols.unsigned_stamps ? 1 : 0);
  if (history.contract || needs_third) start.put_text(history.contract ? to_text(*history.contract) : "");
  if (needs_third) {
    for (const int number : {symbols.stamp_decimals, symbols.stamps_are_dates ? 1 : 0, keyed ? 1 : 0})
      start.put(number);
  }
  chunks.write(ChunkType::start, start.bytes());
  for (ByBegin rest(history); !rest.empty();) write_slice(rest, keyed, chunks);
  chunks.write(ChunkType::end, "");
}

}  // namespace bhat::formats
