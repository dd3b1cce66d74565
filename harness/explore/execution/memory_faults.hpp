// Accesses to memory that is not, or is no longer, the subject's.
#pragma once

#include "explore/execution/subject_runtime.hpp"

namespace bhat::exploration {

struct MemoryFault {
  std::string what;  ///< It follows "the reader", and has `{}` for the name of `range` if there is one.
  Range range;
};

/// What is wrong with the access or the free that the thread has asked for. Throws Unmodelled if it changes
/// memory that the explorer cannot restore.
std::optional<MemoryFault> find_memory_fault(SubjectRuntime& runtime, const Request& request);

/// Once the object is destroyed: a block that nothing in a global or a thread_local leads to; or else null.
const Heap::Block* find_leak(const Arena& arena);

}  // namespace bhat::exploration
