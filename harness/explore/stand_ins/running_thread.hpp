#pragma once

#include "explore/runtime/arena.hpp"
#include "explore/runtime/fiber.hpp"

namespace bhat::exploration {

/// The thread that the stand-ins act for.
struct RunningThread {
  const Arena* arena = nullptr;
  int number = 0;

  /// Its number, for a use by which the subject can tell it from the others.
  [[nodiscard]] int identity() const {
    arena->thread_was_asked = true;
    return number;
  }
  [[nodiscard]] LibraryState& own() const { return arena->library_state(number); }
  [[nodiscard]] LibraryState& common() const { return arena->library_state(0); }
};

// The explorer has a process to itself, with one thread.
inline RunningThread running_thread;

/// Runs the fiber as far as its next request, with its library calls diverted to the stand-ins.
void resume_with_stand_ins(Fiber& fiber, RunningThread thread);

/// Lets the real C++ library throw on a fiber, for good: what it allocates there is then part of the state.
void prepare_for_exceptions();
/// False unless the real library allocated it for the running thread.
bool release_scratch(void* block);

}  // namespace bhat::exploration
