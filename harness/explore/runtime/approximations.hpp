// Where an exploration falls short of the real thing. Each that a subject meets is printed with its pass.
#pragma once

#include <map>
#include <string_view>

#include "explore/runtime/basics.hpp"

namespace bhat::exploration {

enum class Approximation : std::uint8_t {
  relaxed_race,
  loop_cut,
  few_late_loads,
  locked_atomic,
  mixed_sizes,
  consume,
  unbuffered_stack,
  full_buffer,
  long_copy,
  enter_thread,
  leave_thread,
  conditions,
  unannounced_access,
  uninitialised,
  reuse_by_size,
  destructor_cut,
  thread_local_destructor,
  one_spurious_wake_up,
  few_timeouts,
  clock,
  atomic_copy,
  reuse_if_pointed_to,
  x86_only,
  twins,
};

struct Described {
  std::string_view name;
  std::string_view sentence;
  bool hides_orders = false;  ///< It could make a memory order look needless.
};

Described describe(Approximation approximation);
/// Requires that there is one.
Approximation approximation_named(std::string_view name);

/// Those that have been met, each with the first place in the subject's code, or null.
using Approximations = std::map<Approximation, const void*>;

}  // namespace bhat::exploration
