#pragma once

#include <functional>

#include "explore/runtime/basics.hpp"
#include "explore/runtime/snapshot.hpp"

namespace bhat::exploration {

/// One thread of the subject, which runs only from one request to the next. All that it has in hand is on its
/// stack, so copying that saves it.
class Fiber {
 public:
  static constexpr std::size_t kGuard = 1 << 16;  ///< The bytes below a stack that no access may reach.

  /// It is copied to the fiber's stack, so it must hold no more than two pointers.
  using Body = std::function<std::uint64_t()>;

  /// Turns a fatal signal in any fiber into a `crash` request, or an `overflow` if it ran off its stack, and
  /// a loop that makes no request into a `stall`, which has a label if it is only that the time is up.
  static void catch_signals();

  /// From inside a fiber; it returns once the request has been answered. Outside one it acts at once.
  static void ask(Request& request);
  static bool is_running();

  /// It must be resumed before another is started. Its last request is `finish`, with what `body` returned as
  /// the operand.
  void start(Range stack, const Body& body);
  void resume();
  void forget() { *this = {}; }

  [[nodiscard]] bool started() const { return context_ != nullptr; }
  [[nodiscard]] Request& request() const { return *static_cast<Request*>(request_); }
  [[nodiscard]] bool has_asked() const { return request_ != nullptr; }

  /// Whether it belongs to a function of the subject's that has yet to return.
  [[nodiscard]] bool is_in_a_live_frame(const std::byte* byte) const;

  [[nodiscard]] Range frames() const;
  void keep(Snapshot& snapshot);

  /// A write that it announced before its present request, and will make after it.
  Range write_to_come;
  /// Its last operation is over, and it is in the subject's leave_thread.
  bool leaving = false;

 private:
  Range stack_;
  void* context_ = nullptr;
  void* request_ = nullptr;
  Request last_;  // Its request, if a signal has ended it.
};

}  // namespace bhat::exploration
