#include <algorithm>

#include "formats/binary.hpp"
#include "formats/chunks.hpp"
#include "formats/varint.hpp"

namespace bhat::formats {
namespace {

constexpr std::uint64_t kMax32 = std::numeric_limits<std::uint32_t>::max();

Damage get_damage(Decoder& in) {
  Damage damage(in.get_count());
  for (Part& part : damage) {
    part.offset = static_cast<std::uint32_t>(in.get_at_most(kMax32));
    part.length = static_cast<std::uint32_t>(in.get_at_most(kMax32));
    part.source =
        static_cast<Part::Source>(in.get_at_most(static_cast<std::uint64_t>(Part::Source::unknown)));
    part.write = in.get_step(0);
  }
  return damage;
}

void get_symbols(Decoder in, Symbols& symbols) {
  while (!in.done())
    symbols.intern(in.get_at_most(1) == 0 ? Symbol(std::string(in.get_text())) : get_damage(in));
}

template <class T>
std::span<T> extend(std::vector<T>& items, std::size_t count) {
  items.resize(items.size() + count);
  return std::span(items).last(count);
}

void get_lane(Decoder& in, Lane& lane) {
  const std::size_t old_bursts = lane.bursts.size();
  const std::span<Burst> bursts = extend(lane.bursts, in.get_count());
  const std::span<Value> values = extend(lane.values, in.get_count());

  for (Burst& burst : bursts) burst.action = static_cast<Action>(in.get_at_most(1));
  for (Burst& burst : bursts) burst.size = static_cast<std::uint32_t>(in.get_at_most(kMax32));
  Stamp begin = 0;
  for (Burst& burst : bursts) burst.begin = begin = in.get_step(begin);
  for (Burst& burst : bursts) burst.end = in.get_step(burst.begin);
  Value last = 0;
  for (Value& value : values) value = last = in.get_step(last);

  std::uint64_t operations = 0;
  begin = old_bursts > 0 ? lane.bursts[old_bursts - 1].begin : std::numeric_limits<Stamp>::min();
  for (const Burst& burst : bursts) {
    if (burst.size == 0 || burst.begin < begin || burst.end < burst.begin) Decoder::malformed();
    begin = burst.begin;
    operations += burst.size;
  }
  if (operations != values.size()) Decoder::malformed();
}

void get_slice(Decoder in, std::vector<Lane>& lanes) {
  in.get_step(0);
  while (!in.done()) {
    const ThreadId thread = in.get_step(0);
    auto lane = std::ranges::lower_bound(lanes, thread, {}, &Lane::thread);
    if (lane == lanes.end() || lane->thread != thread) lane = lanes.insert(lane, {.thread = thread});
    if (lanes.size() > kMaxThreads) throw Error("more than {} threads, which is the limit", kMaxThreads);
    get_lane(in, *lane);
  }
}

}  // namespace

History read_binary(Input& input) {
  ChunkReader chunks(input);
  History history;
  try {
    while (const auto chunk = chunks.next()) {
      switch (chunk->type) {
        case ChunkType::symbols:
          get_symbols(Decoder(chunk->content), history.symbols);
          continue;
        case ChunkType::start:
          history.initial = Decoder(chunk->content).get_step(0);
          continue;
        case ChunkType::slice:
          get_slice(Decoder(chunk->content), history.lanes);
          continue;
        case ChunkType::end:
          if (!input.peek(1).empty()) throw Error("there is more after the last chunk");
          return history;
      }
      throw Error("the chunk is of an unknown type");
    }
    throw Error("the file is cut short");
  } catch (const Error& error) {
    throw Error("byte {}: {}", chunks.offset(), error.what());
  }
}

}  // namespace bhat::formats
