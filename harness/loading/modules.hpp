// The libraries that are loaded in this process.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "basics/fixed_text.hpp"

namespace bhat::loading {

/// It fits in shared memory.
struct Module {
  [[nodiscard]] bool holds(std::uintptr_t address) const { return start <= address && address < end; }

  FixedText<4096> file;
  std::uintptr_t base;  ///< What is added to the addresses in its file.
  std::uintptr_t start;
  std::uintptr_t end;
  const void* dynamic;  ///< Its dynamic section, or null.
  bool has_thread_locals;
};

std::vector<Module> loaded_modules();

/// Whether its code has any of the usual means to tell one thread from another.
bool can_tell_threads_apart(const Module& module);

/// Visits the slot through which a module calls each function that it does not define itself.
void for_each_import(std::uintptr_t base, const void* dynamic,
                     const std::function<void(const char* name, void** slot)>& visit);
/// False if such a slot must stay as it is.
bool make_writable(void** slot);

}  // namespace bhat::loading
