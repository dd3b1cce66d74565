#pragma once

#include <bhat/value.hpp>

#include <cstddef>
#include <span>

namespace bhat::recording {

/// Which write each part of a damaged payload came from. `newest` is the last write that there was.
/// A whole word names its write by itself; for shorter pieces it tries the writes near those, and near
/// `around`.
Damage dissect(std::span<const std::byte> payload, Value around, Value newest);

}  // namespace bhat::recording
