// Single-stepping, and what the next instruction will do. Each `context` is a signal handler's third
// argument.
#pragma once

#include <cstdint>
#include <functional>

namespace bhat::stress {

/// Only on x86-64, and not under ThreadSanitizer, which puts signals off. The rest require it.
bool can_step();

/// Calls a function of up to four words, with SIGTRAP before each of its instructions.
std::uintptr_t call_stepped(std::uintptr_t first, std::uintptr_t second, std::uintptr_t third,
                            std::uintptr_t fourth, std::uintptr_t function);
template <class T>
std::uintptr_t as_word(T* pointer) {
  return reinterpret_cast<std::uintptr_t>(pointer);
}
/// Starts or ends that, for the code that the handler returns to.
void set_stepping(void* context, bool on);
bool is_stepping(const void* context);

std::uintptr_t stack_pointer(const void* context);

struct NextInstruction {
  enum class Does {
    nothing_shared,
    access,   ///< It reads or writes `address`.
    yield,    ///< A system call that lets others run.
    sleep,    ///< One that would block until another thread has done something.
    unknown,  ///< Any other. It might block the signal, or copy the trap flag to a new thread.
  };
  Does does = Does::nothing_shared;
  std::uintptr_t address = 0;
};

/// An address that `is_own` is no access.
NextInstruction next_instruction(const void* context, const std::function<bool(std::uintptr_t)>& is_own);

}  // namespace bhat::stress
