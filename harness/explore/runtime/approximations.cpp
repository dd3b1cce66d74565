#include "explore/runtime/approximations.hpp"

#include <algorithm>

namespace bhat::exploration {
namespace {

// In the order of the enumeration.
constexpr std::array<Described, std::size_t(Approximation::twins) + 1> kDescribed{{
    {"relaxed-race",
     "Plain accesses race, and were taken as relaxed atomics, a word at a time. A compiler need not treat "
     "them so."},
    {"loop-cut",
     "A loop that counts or stores as it waits was interleaved only in its first turns. It is taken to be "
     "endless "
     "after 32,768 steps; once it has been, mostly after 256, or 16 in a large search.",
     true},
    {"few-late-loads",
     "Load buffering was tried for one thread at a time, and up to three loads, whose thread waited for all "
     "of them together.",
     true},
    {"locked-atomic",
     "An atomic of more than 16 bytes was taken as seq_cst and under a lock, whatever its order.", true},
    {"mixed-sizes",
     "Accesses of two sizes to the same bytes were taken as of one variable, so those to its parts kept "
     "their order.",
     true},
    {"consume", "A consume load was taken as acquire, as compilers take it."},
    {"unbuffered-stack", "Under tso and pso, a shared store to a thread's stack was not buffered.", true},
    {"full-buffer", "Under tso and pso, a thread waited once 32 of its stores were buffered.", true},
    {"long-copy", "Under sc, tso and pso, a shared copy of more than 16 bytes was torn only in the middle."},
    {"enter-thread", "Each enter_thread ran alone, so no race in it could show."},
    {"leave-thread", "Each thread's last call was taken to last until its leave_thread returned."},
    {"conditions", "The subject's conditions are checked only under sc."},
    {"unannounced-access",
     "Code that the compiler did not instrument touched the subject's memory. What it touched was private "
     "when checked, but it is not scheduled."},
    {"uninitialised",
     "It reads uninitialised memory. Here every byte of that is 0xBE; other values were not tried."},
    {"reuse-by-size",
     "A freed block was given out again only for the same size, so ABA across sizes could not show."},
    {"destructor-cut", "The destructor was not run to its end: it waits, or needs what cannot be explored."},
    {"thread-local-destructor", "The destructors of thread_local variables and pthread keys were not run."},
    {"one-spurious-wake-up", "Each thread woke for no reason at most once."},
    {"few-timeouts",
     "In one call, waits timed out at most twice while another thread could go on, and 16 times in all."},
    {"clock",
     "All clocks were one. It gained a microsecond with each reading, and at one reading could gain an "
     "hour."},
    {"atomic-copy",
     "Eight or more relaxed accesses to successive addresses were taken as a copy, and torn only in the "
     "middle.",
     true},
    {"reuse-if-pointed-to",
     "In a large search, a freed block was given out again only while a pointer to it was left, so ABA on a "
     "packed "
     "or hashed address could not show."},
    {"x86-only",
     "It has x86 instructions, which mean something only under sc and tso. So pso and c++ were not tried, "
     "nor its "
     "code for other CPUs."},
    {"twins",
     "Threads that may make the same calls were taken as interchangeable. Code that compares the addresses "
     "of "
     "their blocks saw only some orders."},
}};

}  // namespace

Described describe(Approximation approximation) {
  return kDescribed.at(static_cast<std::size_t>(approximation));
}

Approximation approximation_named(std::string_view name) {
  return static_cast<Approximation>(std::ranges::find(kDescribed, name, &Described::name) -
                                    kDescribed.begin());
}

}  // namespace bhat::exploration
