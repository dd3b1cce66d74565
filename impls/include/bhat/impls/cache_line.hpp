#pragma once

#include <cstddef>

namespace bhat::impls {

/// What one side writes is aligned to this, so that it does not evict what the other side is using.
inline constexpr std::size_t kCacheLine = 64;

}  // namespace bhat::impls
