#include "recording/dissect.hpp"

#include <bhat/detail/payload.hpp>

#include <algorithm>
#include <optional>

namespace bhat::recording {
namespace {

using detail::kPoison;
using Bytes = std::span<const std::byte>;

// One byte matches a given write by chance once in 256 times, so the more writes are tried, the longer a
// piece must be to count.
struct Suspect {
  std::uint64_t number;
  std::size_t shortest_piece;
};

class Dissection {
 public:
  Dissection(Bytes payload, Value around, Value newest) : payload_(payload), newest_(newest) {
    std::vector<std::uint64_t> named;
    for (std::size_t place = 0; place < payload.size() / 8; ++place) {
      const auto number = named_by(place);
      if (number && *number != kPoison && std::ranges::count(named, *number) == 0) named.push_back(*number);
    }
    for (const std::uint64_t number : named) suspects_.push_back({number, 1});
    suspects_.push_back({kPoison, 1});
    for (const std::uint64_t number : named) suspect_near(static_cast<Value>(number), 2, 1);
    suspect_near(around, 2, 1);
    suspect_near(around, 256, 3);
  }

  Damage parts() && {
    for (std::size_t place = 0; place * 8 < payload_.size(); ++place) {
      if (const auto number = named_by(place)) {
        add(8, number);
      } else if (!split(place)) {
        add(word(place).size(), std::nullopt);
      }
    }
    return std::move(parts_);
  }

 private:
  [[nodiscard]] Bytes word(std::size_t place) const {
    return payload_.subspan(place * 8, std::min<std::size_t>(8, payload_.size() - place * 8));
  }

  [[nodiscard]] std::optional<std::uint64_t> named_by(std::size_t place) const {
    if (word(place).size() < 8) return std::nullopt;
    std::uint64_t bits = 0;
    std::memcpy(&bits, word(place).data(), 8);
    const std::uint64_t number = detail::number_of(bits, place);
    return number == kPoison || number <= static_cast<std::uint64_t>(newest_) ? std::optional(number)
                                                                              : std::nullopt;
  }

  void suspect_near(Value centre, Value reach, std::size_t shortest_piece) {
    for (Value n = std::max<Value>(0, centre - reach); n <= std::min(newest_, centre + reach); ++n) {
      suspects_.push_back({static_cast<std::uint64_t>(n), shortest_piece});
    }
  }

  [[nodiscard]] std::optional<std::uint64_t> source_of(std::size_t place, std::size_t from,
                                                       std::size_t to) const {
    for (const auto& [number, shortest_piece] : suspects_) {
      const std::uint64_t bits = detail::word_of(number, place);
      const Bytes expected = std::as_bytes(std::span(&bits, 1));
      if (to - from >= shortest_piece &&
          std::ranges::equal(word(place).subspan(from, to - from), expected.subspan(from, to - from))) {
        return number;
      }
    }
    return std::nullopt;
  }

  // Explains all of a word by one source or two, or none of it.
  bool split(std::size_t place) {
    const std::size_t size = word(place).size();
    for (std::size_t cut = size; cut > 0; --cut) {
      const auto head = source_of(place, 0, cut);
      const auto tail = cut == size ? head : source_of(place, cut, size);
      if (!head || !tail) continue;
      add(cut, head);
      add(size - cut, tail);
      return true;
    }
    return false;
  }

  void add(std::size_t length, std::optional<std::uint64_t> number) {
    Part part{.offset = parts_.empty() ? 0 : parts_.back().offset + parts_.back().length};
    if (number) part.source = *number == kPoison ? Part::Source::untouched : Part::Source::write;
    if (part.source == Part::Source::write) part.write = static_cast<Value>(*number);
    if (parts_.empty() || parts_.back().source != part.source || parts_.back().write != part.write) {
      parts_.push_back(part);
    }
    parts_.back().length += static_cast<std::uint32_t>(length);
  }

  Bytes payload_;
  Value newest_;
  std::vector<Suspect> suspects_;
  Damage parts_;
};

}  // namespace

Damage dissect(Bytes payload, Value around, Value newest) {
  return Dissection(payload, around, newest).parts();
}

}  // namespace bhat::recording
