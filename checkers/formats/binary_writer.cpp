#include <map>

#include "formats/binary.hpp"
#include "formats/chunks.hpp"
#include "formats/varint.hpp"
#include "history/by_begin.hpp"

namespace bhat::formats {
namespace {

constexpr std::size_t kSliceOperations = std::size_t{1} << 15;

void put(Encoder& out, const std::string& text) { out.put_text(text); }

void put(Encoder& out, const Damage& damage) {
  out.put(damage.size());
  for (const Part& part : damage) {
    out.put(part.offset);
    out.put(part.length);
    out.put(static_cast<std::uint64_t>(part.source));
    out.put_step(0, part.write);
  }
}

void put(Encoder& out, const Number& number) { out.put_text(number.text); }

void put(Encoder& out, const List& list) {
  out.put(list.size());
  for (const Value item : list) out.put_step(0, item);
}

void put(Encoder& out, const Exchange& exchange) {
  out.put_step(0, exchange.value);
  out.put_step(0, exchange.result);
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

// Column by column: like numbers side by side compress well.
void put(Encoder& out, const Lane& lane) {
  out.put(lane.bursts.size());
  out.put(lane.values.size());
  for (const Burst& burst : lane.bursts) out.put(static_cast<std::uint64_t>(burst.action));
  for (const Burst& burst : lane.bursts) out.put(burst.size);
  Stamp begin = 0;
  for (const Burst& burst : lane.bursts) out.put_step(std::exchange(begin, burst.begin), burst.begin);
  for (const Burst& burst : lane.bursts) out.put_step(burst.begin, burst.end);
  Value last = 0;
  for (const Value value : lane.values) out.put_step(std::exchange(last, value), value);
}

// A slice holds the next operations of all threads, so that any prefix of a file is a prefix in time.
void write_slice(ByBegin& rest, ChunkWriter& chunks) {
  std::map<ThreadId, Lane> lanes;
  for (std::size_t i = 0; i < kSliceOperations && !rest.empty(); ++i, rest.pop()) {
    append(lanes[rest.front().thread], rest.front());
  }
  Encoder out;
  out.put_step(0, rest.empty() ? kNever : rest.front().begin);
  for (const auto& [thread, lane] : lanes) {
    out.put_step(0, thread);
    put(out, lane);
  }
  chunks.write(ChunkType::slice, out.bytes());
}

}  // namespace

void write_binary(const History& history, AtomicFile& file) {
  ChunkWriter chunks(file);
  write_symbols(history.symbols, chunks);
  Encoder start;
  start.put_step(0, history.initial);
  start.put(static_cast<std::uint64_t>(history.model));
  start.put(history.symbols.unsigned_stamps ? 1 : 0);
  chunks.write(ChunkType::start, start.bytes());
  for (ByBegin rest(history); !rest.empty();) write_slice(rest, chunks);
  chunks.write(ChunkType::end, "");
}

}  // namespace bhat::formats
