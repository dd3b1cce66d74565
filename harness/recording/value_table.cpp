#include "recording/value_table.hpp"

#include <bhat/detail/payload.hpp>

#include <fmt/format.h>

#include <algorithm>

#include "basics/random.hpp"

namespace bhat::recording {
namespace {

enum Change {
  zeros,
  ones,
  last_byte,
  first_byte,
  a_word,
  zero_run,
  a_bit,
  two_swapped,
  ones_run,
  all_new,
  undone,
  same
};
constexpr std::array<std::string_view, 12> kChangeWords{"is all zeros",
                                                        "is all ones",
                                                        "changes only the last byte",
                                                        "changes only the first byte",
                                                        "changes only one word",
                                                        "changes a run of bytes to zeros",
                                                        "changes only one bit",
                                                        "only swaps two parts",
                                                        "changes a run of bytes to ones",
                                                        "",
                                                        "is the last but one again",
                                                        "is the last one again"};

void fill_usual(std::span<std::byte> value, std::uint64_t number) {
  detail::fill_bytes(reinterpret_cast<unsigned char*>(value.data()), value.size(), number);
}

// `value` holds the one before, and all earlier ones lie below it.
void apply(Change change, std::span<std::byte> value, Value number, Random& random) {
  const auto size = static_cast<std::uint32_t>(value.size());
  const std::uint32_t at = random.between(0, size - 1);
  const std::span<std::byte> run = value.subspan(at, random.between(1, size - at));
  const std::uint32_t part = size >= 16 ? 8 : 4;
  const auto any_part = [&] { return value.subspan(part * random.between(0, size / part - 1), part); };
  switch (change) {
    case zeros:
    case ones:
      std::ranges::fill(value, change == zeros ? std::byte{0} : std::byte{0xFF});
      break;
    case zero_run:
    case ones_run:
      std::ranges::fill(run, change == zero_run ? std::byte{0} : std::byte{0xFF});
      break;
    case last_byte:
    case first_byte:
      (change == last_byte ? value.back() : value.front()) ^= static_cast<std::byte>(random.between(1, 255));
      break;
    case a_word:
      for (std::byte& byte : any_part()) byte = static_cast<std::byte>(random.next());
      break;
    case a_bit:
      value[at] ^= std::byte{1} << random.between(0, 7);
      break;
    case two_swapped:
      std::ranges::swap_ranges(value.first(part),
                               value.subspan(part * random.between(1, size / part - 1), part));
      break;
    case all_new:
      fill_usual(value, number);
      break;
    case undone:
      std::copy_n(value.data() - std::min<Value>(number, 2) * size, size, value.data());
      break;
    case same:
      break;
  }
}

std::string_view as_text(ValueTable::Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace

ValueTable::ValueTable(std::size_t payload, std::uint64_t seed, std::size_t writes, bool repeats)
    : payload_(payload), bytes_((writes + 1) * payload), changes_{all_new} {
  fill_usual(std::span(bytes_).first(payload), 0);
  numbers_[as_text(at(0))] = {0};
  Random random(seed);
  const std::uint32_t choices = repeats ? same + 1 : all_new + 1;
  for (Value number = 1; number <= static_cast<Value>(writes); ++number) {
    const std::span<std::byte> value = std::span(bytes_).subspan(number * payload, payload);
    // Each change comes once, in turn, and then at random.
    auto change = static_cast<Change>(number <= choices ? (number - 1 + 2 * (seed - 1)) % choices
                                                        : random.between(0, choices - 1));
    std::ranges::copy(at(number - 1), value.begin());
    apply(change, value, number, random);
    if (!repeats && numbers_.contains(as_text(value))) apply(change = all_new, value, number, random);
    numbers_[as_text(value)].push_back(number);
    changes_.push_back(change);
  }
}

ValueTable::ValueTable(const Setting& setting)
    : ValueTable(setting.payload, setting.seed,
                 std::clamp<std::size_t>((1 << 20) / setting.payload, 12, 200) + 2 * threads(setting),
                 setting.values == Values::repeating) {}

std::optional<Value> ValueTable::find(Bytes value, Value newest) const {
  const auto found = numbers_.find(as_text(value));
  if (found == numbers_.end()) return std::nullopt;
  const auto later = std::ranges::upper_bound(found->second, newest);
  return later == found->second.begin() ? *later : *std::prev(later);
}

Damage ValueTable::dissect(Bytes value, Value newest, std::uint64_t unfilled) const {
  std::vector<std::byte> untouched(payload_);
  fill_usual(untouched, unfilled);
  Damage parts;
  for (std::size_t offset = 0; offset < payload_;) {
    Part best{static_cast<std::uint32_t>(offset), 0};
    const auto consider = [&](Bytes source, Part::Source sort, Value write) {
      const auto length = std::ranges::mismatch(value.subspan(offset), source.subspan(offset)).in1 -
                          value.subspan(offset).begin();
      if (length > best.length) best = {best.offset, static_cast<std::uint32_t>(length), sort, write};
    };
    for (Value write = std::min(newest, last()); write >= 0; --write)
      consider(at(write), Part::Source::write, write);
    consider(untouched, Part::Source::untouched, 0);
    best.length = std::max(best.length, 1U);
    offset += best.length;
    if (!parts.empty() && best.source == Part::Source::unknown && parts.back().source == best.source) {
      ++parts.back().length;
    } else {
      parts.push_back(best);
    }
  }
  return parts;
}

std::string ValueTable::describe(const std::set<Value>& numbers) const {
  std::string text;
  for (const Value number : numbers) {
    if (number <= 0 || number > last() || changes_[number] == all_new) continue;
    const bool came_to_zeros =
        changes_[number] != zeros && as_text(at(number)).find_first_not_of('\0') == std::string_view::npos;
    text += fmt::format(" Value {} {}{}.", number, kChangeWords.at(changes_[number]),
                        came_to_zeros ? ", and is all zeros" : "");
  }
  return text;
}

Verdict with_values_described(Verdict verdict, const ValueTable& table) {
  if (verdict.violation() == nullptr) return verdict;
  std::set<Value> written;
  for (const Operation& op : verdict.violation()->witness.operations) {
    if (op.action == Action::write) written.insert(op.value);
  }
  return with_more_said(verdict, table.describe(written));
}

}  // namespace bhat::recording
