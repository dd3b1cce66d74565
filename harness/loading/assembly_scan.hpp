#pragma once

#include <string>
#include <string_view>

namespace bhat::loading {

/// A compiler's output, with what its instrumentation leaves out made known to the explorer.
struct ExplorableAssembly {
  std::string text;
  bool calls_x86_step = false;
  /// The first thing that keeps the whole subject from being explored; empty if none.
  std::string unmodelled;
};

/// Inline assembly is not instrumented, and nor are fences, locked instructions, stores that bypass the cache
/// and system calls. For x86 each is translated, or refused when a thread comes to it. For AArch64, any but a
/// pause is `unmodelled`.
ExplorableAssembly make_explorable(std::string_view assembly, bool x86);

}  // namespace bhat::loading
