#include "explore/runtime/needed_records.hpp"

#include <utility>

namespace bhat::exploration {
namespace {

constexpr std::uint8_t kPlainRead = 1;
constexpr std::uint8_t kPlainWrite = 2;
constexpr std::uint8_t kAtomicRead = 4;
constexpr std::uint8_t kAtomicWrite = 8;

std::uint8_t kinds_that_race_with(std::uint8_t kind) {
  switch (kind) {
    case kPlainRead:
      return kPlainWrite | kAtomicWrite;
    case kAtomicRead:
      return kPlainWrite;
    case kAtomicWrite:
      return kPlainRead | kPlainWrite;
    default:
      return kPlainRead | kPlainWrite | kAtomicRead | kAtomicWrite;
  }
}

}  // namespace

bool NeededRecords::for_races(const Request& request, bool writes, bool sets_up) {
  const Range range = range_of(request);
  const std::optional<std::size_t> place = arena_.place_of(range);
  // The end of a frame is no access, and yet it can race.
  if (!place || arena_.on_a_stack(range)) return true;

  const std::uint8_t kind = abi::is_atomic(request.act) ? (writes ? kAtomicWrite : kAtomicRead)
                                                        : (writes ? kPlainWrite : kPlainRead);
  const std::uint8_t rivals = kinds_that_race_with(kind);
  const std::span bytes(reinterpret_cast<Byte*>(pages_.bytes().data()) + *place, range.size);
  Byte any{};
  for (Byte& byte : bytes) {
    if (!sets_up) byte.made |= kind;
    any.made |= byte.made;
    any.left_out |= byte.left_out;
  }
  if (!sets_up && (any.left_out & rivals) != 0) {
    for (Byte& byte : bytes) byte.left_out = 0;
    leaving_out_.blame(*place, range.size);
    throw Restart{};
  }
  if (kind == kPlainWrite || (any.made & rivals) != 0 || leaving_out_.was_wrong(request.pc)) return true;
  if ((bytes[0].left_out & kind) == 0) leaving_out_.add(*place, request.pc);
  for (Byte& byte : bytes) byte.left_out |= kind;
  return false;
}

bool NeededRecords::for_load_buffering() {
  left_out_a_load_ = !stores_pass_;
  return stores_pass_;
}

void NeededRecords::note_passing_store() {
  stores_pass_ = true;
  if (std::exchange(left_out_a_load_, false)) throw Restart{};
}

}  // namespace bhat::exploration
