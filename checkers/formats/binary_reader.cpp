#include <algorithm>

#include "formats/binary.hpp"
#include "formats/columns.hpp"
#include "formats/stamps.hpp"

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
    part.write = in.get_signed();
  }
  return damage;
}

// By its place among the alternatives of Symbol.
Symbol get_symbol(Decoder& in) {
  switch (in.get_at_most(4)) {
    case 0:
      return std::string(in.get_text());
    case 1:
      return get_damage(in);
    case 2: {
      List items(in.get_count());
      for (Value& item : items) item = in.get_signed();
      return items;
    }
    case 3:
      return Number{std::string(in.get_text())};
    default:
      return Exchange{in.get_signed(), in.get_signed()};
  }
}

void get_symbols(Decoder in, Symbols& symbols) {
  while (!in.done()) {
    const std::size_t before = symbols.entries().size();
    symbols.intern(get_symbol(in));
    if (symbols.entries().size() == before) Decoder::malformed();
  }
}

// Returns whether the operations have keys.
bool get_start(Decoder in, History& history) {
  history.initial = in.get_signed();
  history.model = static_cast<BuiltinModel>(in.get_at_most(kModelNames.size() - 1));
  history.symbols.unsigned_stamps = in.get_at_most(1) != 0;
  if (const std::string_view contract = in.done() ? "" : in.get_text(); !contract.empty())
    history.contract = parse_contract(contract);
  if (in.done()) return false;
  history.symbols.stamp_decimals = static_cast<int>(in.get_at_most(Decimal::kMostDecimals));
  history.symbols.stamps_are_dates = in.get_at_most(1) != 0;
  return in.get_at_most(1) != 0;
}

template <class T>
std::span<T> extend(std::vector<T>& items, std::size_t count) {
  if (count == 0) Decoder::malformed();
  items.resize(items.size() + count);
  return std::span(items).last(count);
}

// All its begins lie from `from` to `to`. Returns how many operations it had, which are at most `room`.
std::uint64_t get_lane(Decoder& in, Stamp from, Stamp to, std::uint64_t room, const Symbols& symbols,
                       Lane& lane) {
  const std::span<Burst> bursts = extend(lane.bursts, in.get_at_most(room));
  const std::span<Value> values = extend(lane.values, in.get_at_most(room));
  Stamp begin = in.get_signed();
  Value last = in.get_signed();
  get_column(in, bursts,
             [](Burst& burst, std::int64_t action) { burst.action = static_cast<Action>(action); });
  get_column(in, bursts,
             [](Burst& burst, std::int64_t size) { burst.size = static_cast<std::uint32_t>(size); });
  get_column(in, bursts, [&](Burst& burst, std::int64_t step) { burst.begin = begin = sum(begin, step); });
  get_column(in, bursts, [](Burst& burst, std::int64_t length) { burst.end = sum(burst.begin, length); });
  get_column(in, values, [&](Value& value, std::int64_t step) { value = last = sum(last, step); });

  std::uint64_t operations = 0;
  for (const Burst& burst : bursts) {
    if (burst.size == 0 || burst.begin < std::exchange(from, burst.begin) || burst.end < burst.begin)
      Decoder::malformed();
    if (burst.action > Action::dequeue && !symbols.knows(burst.action)) Decoder::malformed();
    operations += burst.size;
  }
  if (operations != values.size() || from > to) Decoder::malformed();
  return operations;
}

// What was still running at the horizon may have seen operations that are lost. Only a write is the same
// whatever it saw.
void leave_open_at(Stamp horizon, History& history) {
  for (Lane& lane : history.lanes) {
    for (Burst& burst : lane.bursts) {
      if (burst.end >= horizon && burst.action != Action::write) burst.end = kNever;
    }
  }
}

}  // namespace

bool is_binary(Input& input) {
  const std::string_view start = input.peek(5);
  return !start.empty() && kSignature.starts_with(start);
}

void SliceReader::read_slice(std::string_view content, History& history) {
  Decoder in(content);
  const Stamp from = std::exchange(horizon_, in.get_signed());
  if (horizon_ < from) Decoder::malformed();
  const std::uint64_t most = operations_ + kSliceOperations;
  for (std::optional<ThreadId> last; !in.done();) {
    const ThreadId thread = in.get_signed();
    if (std::exchange(last, thread) >= thread) Decoder::malformed();
    Lane& lane = lane_of(history, thread);
    const std::uint64_t count = get_lane(in, from, horizon_, most - operations_, history.symbols, lane);
    if (keyed_)
      get_column(in, extend(lane.keys, count), [](Value& key, std::int64_t number) { key = number; });
    operations_ += count;
  }
}

std::optional<Stamp> SliceReader::next(History& history) try {
  while (const auto chunk = chunks_.next()) {
    if (chunk->type == ChunkType::symbols && !started_) {
      get_symbols(Decoder(chunk->content), history.symbols);
    } else if (chunk->type == ChunkType::start && !std::exchange(started_, true)) {
      keyed_ = get_start(Decoder(chunk->content), history);
    } else if (chunk->type == ChunkType::slice && started_) {
      read_slice(chunk->content, history);
      return horizon_;
    } else if (chunk->type == ChunkType::end && started_ && (horizon_ == kNever || operations_ == 0)) {
      if (!input_.peek(1).empty()) throw Error("there is more after the last chunk");
      ended_ = true;
    } else {
      throw Error("the chunk is of an unknown type, or out of place");
    }
  }
  if (ended_ && operations_ == 0) throw Error("there are no operations to check");
  return std::nullopt;
} catch (const Error& error) {
  throw Error("byte {}: {}", chunks_.offset(), error.what());
}

HistoryFile read_binary(Input& input, const ReadOptions& options) {
  SliceReader slices(input);
  HistoryFile file{.format = "binary"};
  Stamp horizon = 0;
  while (const auto further = slices.next(file.history)) horizon = *further;
  allow_for_skew(file.history, held_skew(options, file.history.symbols));
  file.cut_short = slices.cut_short();
  if (file.cut_short) leave_open_at(horizon, file.history);
  return file;
}

}  // namespace bhat::formats
