#include "explore/runtime/approximations.hpp"

namespace bhat::exploration {

Described describe(Approximation approximation) {
  switch (approximation) {
    case Approximation::relaxed_race:
      return {"relaxed-race",
              "Plain accesses race, and were taken as relaxed atomics, a word at a time. A compiler need not "
              "treat them so.",
              false};
    case Approximation::loop_cut:
      return {"loop-cut",
              "A loop that counts or stores as it waits was interleaved only in its first turns, and is "
              "taken to be endless after 32,768.",
              true};
    case Approximation::few_late_loads:
      return {"few-late-loads",
              "Load buffering was tried for one thread at a time, and up to three loads, whose thread waited "
              "for all of them together.",
              true};
    case Approximation::locked_atomic:
      return {"locked-atomic",
              "An atomic of more than 16 bytes was taken as seq_cst and under a lock, whatever its order.",
              true};
    case Approximation::mixed_sizes:
      return {"mixed-sizes",
              "Accesses of two sizes to the same bytes were taken as of one variable, so those to its parts "
              "kept their order.",
              true};
    case Approximation::consume:
      return {"consume", "A consume load was taken as acquire, as compilers take it.", false};
    case Approximation::unbuffered_stack:
      return {"unbuffered-stack", "Under tso and pso, a shared store to a thread's stack was not buffered.",
              true};
    case Approximation::full_buffer:
      return {"full-buffer", "Under tso and pso, a thread waited once 32 of its stores were buffered.", true};
    case Approximation::long_copy:
      return {"long-copy",
              "Under sc, tso and pso, a shared copy of more than 16 bytes was torn only in the middle.",
              false};
    case Approximation::enter_thread:
      return {"enter-thread", "Each enter_thread ran alone, so no race in it could show.", false};
    case Approximation::leave_thread:
      return {"leave-thread", "Each thread's last call was taken to last until its leave_thread returned.",
              false};
    case Approximation::conditions:
      return {"conditions", "The subject's conditions are checked only under sc.", false};
    case Approximation::unannounced_access:
      return {"unannounced-access",
              "Code that the compiler did not instrument touched the subject's memory. What it touched was "
              "private when checked, but it is not scheduled.",
              false};
    case Approximation::uninitialised:
      return {"uninitialised",
              "It reads uninitialised memory. Here every byte of that is 0xBE; other values were not tried.",
              false};
    case Approximation::reuse_by_size:
      return {"reuse-by-size",
              "A freed block was given out again only for the same size, so ABA across sizes could not show.",
              false};
    case Approximation::destructor_cut:
      return {"destructor-cut",
              "The destructor was not run to its end: it waits, or needs what cannot be explored.", false};
    case Approximation::thread_local_destructor:
      return {"thread-local-destructor", "The destructors of thread_local variables were not run.", false};
  }
  return {};
}

Approximation approximation_named(std::string_view name) {
  std::uint8_t number = 0;
  while (describe(Approximation{number}).name != name) ++number;
  return Approximation{number};
}

}  // namespace bhat::exploration
