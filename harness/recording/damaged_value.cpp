#include "recording/damaged_value.hpp"

#include <bhat/detail/payload.hpp>

#include <algorithm>
#include <optional>
#include <set>

namespace bhat::recording {
namespace {

using Bytes = std::span<const std::byte>;

class Dissection {
 public:
  Dissection(Bytes payload, Writes during, Value newest, std::uint64_t poison)
      : payload_(payload), newest_(newest), poison_(poison) {
    std::set<Value> named;
    for (std::size_t place = 0; place < payload.size() / 8; ++place) {
      if (const auto number = named_by(place); number && *number != poison_)
        named.insert(static_cast<Value>(*number));
    }
    for (const Value number : named) suspects_.push_back({number, number});
    suspects_.push_back({static_cast<Value>(poison), static_cast<Value>(poison)});
    for (const Value number : named) suspect({number - 2, number + 2});
    suspect({during.first - 2, during.last});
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
    return number == poison_ || number <= static_cast<std::uint64_t>(newest_) ? std::optional(number)
                                                                              : std::nullopt;
  }

  void suspect(Writes writes) {
    suspects_.push_back({std::max<Value>(0, writes.first), std::min(newest_, writes.last)});
  }

  // A byte matches a given write by chance once in 256 times. So the more writes are tried, the longer a
  // piece must be for a match to mean anything.
  std::optional<std::uint64_t> source_of(std::size_t place, std::size_t from, std::size_t to) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, word(place).data(), word(place).size());
    const std::uint64_t mask = ~std::uint64_t{0} >> (64 - 8 * (to - from)) << (8 * from);
    for (const auto [first, last] : suspects_) {
      const auto count = static_cast<std::uint64_t>(last - first + 1);
      if (count > (mask >> (8 * from)) / 32 || count > tries_left_) continue;
      tries_left_ -= count;
      for (Value number = first; number <= last; ++number) {
        if (((detail::word_of(number, place) ^ bits) & mask) == 0) return number;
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
    if (number) part.source = *number == poison_ ? Part::Source::untouched : Part::Source::write;
    if (part.source == Part::Source::write) part.write = static_cast<Value>(*number);
    if (parts_.empty() || parts_.back().source != part.source || parts_.back().write != part.write) {
      parts_.push_back(part);
    }
    parts_.back().length += static_cast<std::uint32_t>(length);
  }

  Bytes payload_;
  Value newest_;
  std::uint64_t poison_;
  std::vector<Writes> suspects_;  // The likeliest first.
  std::uint64_t tries_left_ = 100'000'000;
  Damage parts_;
};

}  // namespace

Damage dissect(Bytes payload, Writes during, Value newest, std::uint64_t poison) {
  return Dissection(payload, during, newest, poison).parts();
}

}  // namespace bhat::recording
