#pragma once

#include <functional>
#include <map>

#include "explore/runtime/fiber.hpp"
#include "explore/runtime/sharing.hpp"

namespace bhat::exploration {

/// Finds accesses that the compiler did not announce: a struct passed to or returned from a call that was not
/// inlined, a function that is exempt from the sanitizer, a library that was built ahead. One of those to
/// memory that another thread uses would make any verdict worthless.
///
/// A stretch of code runs from one request to the next. It is run a second time with memory scrambled, but
/// for what it announced, and must come to the same; and it may change only what it announced. That is done
/// once for each stretch, and from then on for those that were seen to touch anything else, and a sample of
/// the rest.
class Audit {
 public:
  Audit(Arena& arena, Sharing& sharing) : arena_(arena), sharing_(sharing) {}

  /// Calls `resume` once, as far as any effect goes. Throws Unmodelled, or Restart.
  void run(int thread, Fiber& fiber, const std::function<void()>& resume);

  /// Throws RepeatTheMove if a new stretch has run unaudited since the last call. Next time it will be
  /// audited.
  void check_none_was_missed();

  /// Where a stretch starts that touches private memory unannounced; nothing if none does.
  [[nodiscard]] std::optional<const void*> suspect() const { return suspect_; }

 private:
  // All the stretches that start at one place.
  struct Start {
    std::vector<const void*> ends;  // Those that have been audited.
    bool suspect = false;
    bool has_new_end = true;
  };

  struct Stretch {
    int thread;
    Fiber& fiber;
    const std::function<void()>& resume;
    std::array<Range, 2> announced;
    const void* pc;
  };

  /// True if it touches nothing else.
  bool examine(const Stretch& stretch);
  std::uint64_t result_with(const Stretch& stretch, const std::function<bool(const std::byte*)>& scramble);
  void keep(const Stretch& stretch);

  Arena& arena_;
  Sharing& sharing_;
  std::map<std::pair<const void*, Act>, Start> starts_;
  std::uint64_t stretches_ = 0;
  bool missed_one_ = false;
  std::optional<const void*> suspect_;
  Snapshot before_;
};

}  // namespace bhat::exploration
