#pragma once

#include <string>
#include <string_view>

namespace bhat {

inline constexpr std::size_t kDigestLength = 16;

/// In hexadecimal. Campaign records store these, so it never changes.
std::string digest(std::string_view bytes);

}  // namespace bhat
