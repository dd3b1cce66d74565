// A subject's conditions as the explorer takes them: <bhat/conditions.hpp> without its types.
#pragma once

#include <cstddef>
#include <cstdint>

namespace bhat {

/// What operations take and return.
using Word = std::int64_t;

/// What a model returns where every result is right.
inline constexpr Word anything = INT64_MIN + 1;
/// What it returns where the call cannot take effect at all, as when a lock is held.
inline constexpr Word impossible = INT64_MIN + 2;

/// One call, as a condition sees it. A write's argument and a read's result are the numbers of values.
struct Invocation {
  int thread = 0;
  const Word* arguments = nullptr;
  Word result = 0;  ///< Only in a postcondition.
};

/// What the threads are in the middle of. It stands in for their local variables, which a view cannot see.
struct Activity {
  /// Whether a call of the operation `role` has begun to copy to or from `variable`, or will with its next
  /// step.
  template <class T>
  [[nodiscard]] bool touches(const char* role, const T& variable) const {
    return ask(context, role, &variable, sizeof variable);
  }

  bool (*ask)(const void* context, const char* role, const void* address, std::size_t size);
  const void* context;
};

namespace abi {

struct Scene {
  const void* before = nullptr;  ///< Views: either side of a step, or of a call.
  const void* after = nullptr;
  const void* const* during = nullptr;
  std::size_t count = 0;
  Invocation call;

  static constexpr unsigned kFirstState = 1;
  static constexpr unsigned kEveryState = 2;
  unsigned* used = nullptr;  ///< The condition sets those bits for what it looks at.
};

struct Condition {
  enum class Sort : std::uint8_t { invariant, evolution, rely, guarantee, post, owns, retrieve };

  Sort sort = Sort::invariant;
  const char* role = nullptr;
  const char* name = nullptr;
  void (*function)() = nullptr;
  /// Calls `function` by its true type: 0 or 1, or for `retrieve` the number of a value.
  Word (*evaluate)(void (*function)(), const Scene& scene) = nullptr;
  const void* address = nullptr;  ///< What is owned.
  std::size_t size = 0;
};

struct Specification {
  std::size_t view_size = 0;  ///< 0 if the subject has no conditions.
  void (*view)(const void* object, const Activity& activity, void* out) = nullptr;
  void (*list)(const void* object, void (*add)(void* list, const Condition& condition), void* list) = nullptr;
  /// It takes a pointer to the subject's type, whose members can so be found in the debugging information.
  void (*anchor)() = nullptr;
};

}  // namespace abi
}  // namespace bhat
