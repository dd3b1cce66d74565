#include "explore/runtime/sharing.hpp"

#include <algorithm>
#include <bit>

namespace bhat::exploration {
namespace {

// The ways in which a byte has been used.
constexpr std::uint8_t kPlain = 1;
constexpr std::uint8_t kAtomic = 2;
constexpr std::uint8_t kLatestDemanded = 4;

}  // namespace

std::span<Sharing::Byte> Sharing::bytes_at(std::size_t place, std::size_t size) const {
  return {reinterpret_cast<Byte*>(pages_.bytes().data()) + place, size};
}

Sharing::Use Sharing::note(int thread, Range range, bool writes, bool atomic) {
  const std::optional<std::size_t> place = arena_.place_of(range);
  if (!place) return Use::own;

  Use most = Use::own;
  Use least = Use::racing;
  bool assumed = false;
  for (Byte& byte : bytes_at(*place, range.size)) {
    byte.users |= static_cast<std::uint8_t>(1 << thread);
    if (writes) byte.writers |= static_cast<std::uint8_t>(1 << thread);
    byte.ways |= atomic ? kAtomic : kPlain;
    // Even one thread's plain accesses must keep their order with its atomic stores, which may be buffered.
    const bool matters = byte.writers != 0 && (byte.ways & kPlain) != 0 &&
                         ((byte.users & (byte.users - 1)) != 0 || (byte.ways & kAtomic) != 0);
    most = std::max({most, byte.use, matters ? Use::shared : Use::own});
    least = std::min(least, byte.use);
    assumed = assumed || (byte.assumers & ~(1 << thread)) != 0;
  }
  if (assumed) check_assumptions(*place, range.size);
  // An access is a step, or relaxed, as a whole.
  const Use needed = most == Use::racing ? most : std::min(most, Use::shared);
  if (least >= needed) return most;
  learn({*place, range.size, needed});
  throw Restart{};
}

bool Sharing::holds(Never never, unsigned threads, const Byte& byte) {
  if (never == Never::demand_the_latest) return (byte.ways & kLatestDemanded) == 0;
  const unsigned doers = never == Never::write ? byte.writers : byte.users;
  return doers == 0 || (doers == threads && std::has_single_bit(threads));
}

bool Sharing::assume(Never never, int thread, Range range, const void* pc) {
  const std::optional<std::size_t> place = arena_.place_of(variable_of(range));
  if (!place) return never == Never::write;  // Constants.
  const std::span<Byte> bytes = bytes_at(*place, variable_of(range).size);
  if (!std::ranges::all_of(bytes, [&](const Byte& byte) { return holds(never, 1U << thread, byte); }) ||
      assuming_.was_wrong(pc))
    return false;
  const auto bit = static_cast<std::uint8_t>(1 << static_cast<int>(never));
  if ((bytes[0].assumed & bit) == 0) assuming_.add(*place, pc);
  for (Byte& byte : bytes) {
    byte.assumed |= bit;
    if (never != Never::demand_the_latest) byte.assumers |= static_cast<std::uint8_t>(1 << thread);
  }
  return true;
}

void Sharing::check_assumptions(std::size_t place, std::size_t size) {
  bool wrong = false;
  for (const Byte& byte : bytes_at(place, size)) {
    for (const Never never : {Never::write, Never::touch, Never::demand_the_latest})
      wrong =
          wrong || ((byte.assumed >> static_cast<int>(never)) % 2 != 0 && !holds(never, byte.assumers, byte));
  }
  if (!wrong) return;
  for (Byte& byte : bytes_at(place, size)) byte.assumed = byte.assumers = 0;
  assuming_.blame(place, size);
  throw Restart{};
}

void Sharing::note_demand_for_the_latest(Range range) {
  const std::optional<std::size_t> place = arena_.place_of(range);
  if (!place) return;
  for (Byte& byte : bytes_at(*place, range.size)) byte.ways |= kLatestDemanded;
  check_assumptions(*place, range.size);
}

void Sharing::anticipate(Range range, const void* pc) {
  if (!anticipates_) return;
  const std::size_t place = *arena_.place_of(range);
  const std::span<const Byte> bytes = bytes_at(place, range.size);
  if (bytes[0].use != Use::own) {
    shares_blocks_.insert(pc);
  } else if (std::ranges::all_of(bytes, [](Byte byte) { return byte.users == 0; }) &&
             shares_blocks_.contains(pc)) {
    learn({place, range.size, Use::shared});
  }
}

void Sharing::note_race(Range one, Range other) {
  for (const Range range : {one, other}) learn({*arena_.place_of(range), range.size, Use::racing});
  throw Restart{};
}

bool Sharing::is_racing(Range range) const {
  const std::optional<std::size_t> place = arena_.place_of(range);
  return place && bytes_at(*place, 1)[0].use == Use::racing;
}

void Sharing::note_free(std::size_t size) {
  if (is_freed(size)) return;
  learn({0, size, Use::freed});
  throw Restart{};
}

Range Sharing::variable_of(Range range) const {
  if (variables_.empty()) return range;
  const std::size_t place = arena_.place_of(range).value_or(arena_.extent());
  Range largest = range;
  for (const Known& known : variables_) {
    if (known.place <= place && place + range.size <= known.place + known.size && known.size > largest.size)
      largest = {range.start - (place - known.place), known.size};
  }
  return largest;
}

void Sharing::join_variables(Range one, Range other, const void* pc) {
  std::byte* const start = std::min(one.start, other.start);
  const Range both{start, static_cast<std::size_t>(std::max(one.end(), other.end()) - start)};
  const std::optional<std::size_t> place = arena_.place_of(both);
  if (!place || both.size > sizeof(Bits))
    throw Unmodelled{"uses atomics that overlap, and together span more than 16 bytes", pc};
  learn({*place, both.size, Use::variable});
  throw Restart{};
}

bool Sharing::is_written_by_another(int thread, const std::byte* byte) const {
  return (bytes_at(*arena_.place_of({const_cast<std::byte*>(byte), 1}), 1)[0].writers & ~(1 << thread)) != 0;
}

void Sharing::note_polling(Range range) {
  const std::optional<std::size_t> place = arena_.place_of(range);
  if (!place || known_.contains({*place, range.size, Use::polled})) return;
  learn({*place, range.size, Use::polled});
  throw Restart{};
}

void Sharing::learn_for_a_replay(const std::set<Known>& known) {
  anticipates_ = false;
  for (const Known& one : known) learn(one);
}

void Sharing::learn(const Known& known) {
  if (known.place > arena_.extent() || known.size > arena_.extent() - known.place) return;
  known_.insert(known);
  has_frees_ = has_frees_ || known.use == Use::freed;
  if (known.use == Use::variable) variables_.push_back(known);
  if (known.use >= Use::freed) return;
  for (Byte& byte : bytes_at(known.place, known.size)) byte.use = std::max(byte.use, known.use);
}

}  // namespace bhat::exploration
