#pragma once

#include <algorithm>
#include <array>
#include <string>

namespace bhat {

/// Text that is cut to fit, for shared memory.
template <std::size_t Size>
struct FixedText {
  void set(std::string_view text) { size = text.copy(bytes.data(), Size); }
  [[nodiscard]] std::string get() const { return {bytes.data(), std::min(size, Size)}; }

  std::size_t size;
  std::array<char, Size> bytes;
};

}  // namespace bhat
