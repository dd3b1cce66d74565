// Exceptions are thrown and caught by the real library. What it keeps meanwhile is in the thread's
// LibraryState.
#include <cxxabi.h>
#include <dlfcn.h>

#include <exception>

#include "explore/stand_ins/call.hpp"
#include "explore/stand_ins/running_thread.hpp"
#include "explore/stand_ins/table.hpp"
#include "loading/modules.hpp"

// Its own name is the compiler's, and cannot be declared.
void* real_dynamic_cast(const void*, const void*, const void*, std::ptrdiff_t) asm("__dynamic_cast");

namespace bhat::exploration {
namespace {

void* (*real_malloc)(std::size_t) = nullptr;
void (*real_free)(void*) = nullptr;

void* allocate_scratch(std::size_t size) {
  LibraryState& own = running_thread.own();
  if (size > LibraryState::kScratch - own.scratch_bytes)
    LibraryCall{}.refuse("for more than 32 KiB of exceptions at once");
  size = (size + 15) / 16 * 16;
  std::byte* const block = own.scratch() + own.scratch_bytes;
  own.scratch_bytes = static_cast<std::uint16_t>(own.scratch_bytes + size);
  ++own.scratch_blocks;
  std::fill_n(block, size, kUninitialised);
  return block;
}

void* allocate_for_the_library(std::size_t size) {
  return Fiber::is_running() ? allocate_scratch(size) : real_malloc(size);
}

void release_for_the_library(void* block) {
  Fiber::is_running() ? void(release_scratch(block)) : real_free(block);
}

void* cast_dynamically(const void* object, const void* from, const void* to, std::ptrdiff_t hint) {
  BHAT_THIS_CALL.announce(Act::read, object, sizeof(void*));
  return real_dynamic_cast(object, from, to, hint);
}

void give_up() { BHAT_THIS_CALL.tell(Act::crash, "abort"); }
void fail_assertion() { BHAT_THIS_CALL.tell(Act::crash, "a failed assertion"); }

}  // namespace

bool release_scratch(void* block) {
  LibraryState& own = running_thread.own();
  if (!Range{own.scratch(), own.scratch_bytes}.covers({static_cast<std::byte*>(block), 1})) return false;
  if (--own.scratch_blocks == 0) own.scratch_bytes = 0;
  return true;
}

void prepare_for_exceptions() {
  StandIns table;
  table.add(allocate_for_the_library, {"malloc"});
  table.add(release_for_the_library, {"free"});
  void* (*const operator_new)(std::size_t) = ::operator new;  // The program may have its own.
  real_malloc = reinterpret_cast<decltype(real_malloc)>(dlsym(RTLD_DEFAULT, "malloc"));
  real_free = reinterpret_cast<decltype(real_free)>(dlsym(RTLD_DEFAULT, "free"));
  for (const loading::Module& module : loading::loaded_modules()) {
    if (!module.holds(reinterpret_cast<std::uintptr_t>(&__cxxabiv1::__cxa_allocate_exception)) &&
        !module.holds(reinterpret_cast<std::uintptr_t>(operator_new)))
      continue;
    loading::for_each_import(module.base, module.dynamic, [&](const char* name, void** slot) {
      const auto found = table.by_name.find(name);
      if (found != table.by_name.end() && loading::make_writable(slot)) *slot = found->second;
    });
  }
  static const std::terminate_handler usual = std::set_terminate([] {
    if (Fiber::is_running()) LibraryCall{}.tell(Act::crash, "an exception that is not caught");
    usual();
  });
}

void resume_with_stand_ins(Fiber& fiber, RunningThread thread) {
  static auto* const of_the_process = reinterpret_cast<std::uint64_t*>(__cxxabiv1::__cxa_get_globals());
  running_thread = thread;
  auto& own = thread.own().exceptions;
  std::swap_ranges(own.begin(), own.end(), of_the_process);
  thread.arena->library().divert(true);
  fiber.resume();
  thread.arena->library().divert(false);
  std::swap_ranges(own.begin(), own.end(), of_the_process);
}

void add_exceptions(StandIns& table) {
  table.allow({"__cxa_allocate_exception", "__cxa_free_exception", "__cxa_throw", "__cxa_rethrow",
               "__cxa_begin_catch", "__cxa_end_catch", "__cxa_get_exception_ptr", "__cxa_bad_cast",
               "__cxa_bad_typeid", "__cxa_throw_bad_array_new_length", "_Unwind_Resume",
               "__gxx_personality_v0", "__gcc_personality_v0", "std::uncaught_exception",
               "std::uncaught_exceptions"});
  table.allow({"std::exception", "std::bad_alloc", "std::bad_array_new_length", "std::bad_cast",
               "std::bad_function_call", "std::bad_weak_ptr", "std::logic_error", "std::domain_error",
               "std::invalid_argument", "std::length_error", "std::out_of_range", "std::runtime_error",
               "std::range_error", "std::overflow_error", "std::underflow_error", "std::system_error",
               "std::generic_category", "std::system_category"});
  table.add(cast_dynamically, {"__dynamic_cast"});
  table.add(give_up, {"abort", "std::terminate", "__cxa_call_terminate", "__stack_chk_fail",
                      "__cxa_pure_virtual", "std::__libcpp_verbose_abort"});
  table.add(fail_assertion, {"__assert_fail", "std::__glibcxx_assert_fail"});
}

}  // namespace bhat::exploration
