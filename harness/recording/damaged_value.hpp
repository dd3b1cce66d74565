#pragma once

#include <bhat/detail/payload.hpp>
#include <bhat/value.hpp>

#include <cstddef>
#include <span>

namespace bhat::recording {

/// The writes from `first` to `last`.
struct Writes {
  Value first = 0;
  Value last = 0;
};

/// Which write each part of a damaged payload came from. A whole word names its write by itself, if that is
/// no later than `newest`. For shorter pieces it tries the writes near those, and those `during` the read.
Damage dissect(std::span<const std::byte> payload, Writes during, Value newest,
               std::uint64_t poison = detail::kPoison);

}  // namespace bhat::recording
