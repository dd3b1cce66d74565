#pragma once

#include <string>
#include <string_view>

namespace bhat::loading {

/// The first instruction in a compiler's output that the explorer would not see: inline assembly other than a
/// pause, a fence or locked instruction, a store that bypasses the cache, or a system call. Empty if none.
std::string find_unmodelled(std::string_view assembly);

}  // namespace bhat::loading
