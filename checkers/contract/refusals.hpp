// Answers of full and empty, and values that never came out.
//
// A sound ring can answer full and empty at once, each side with a store of its own still buffered. So
// another thread's operations count against such an answer only by their stamps, which follow a drain.
#pragma once

#include "contract/items.hpp"

namespace bhat::contract {

/// Takes out those that overlap a call of another thread.
void excuse_overlapping_refusals(Items& items);

/// A value that was gone though it never came out, and that the contract does not let be overwritten.
std::optional<Violation> find_lost(const Items& items, const QueueContract& contract);
std::optional<Violation> find_wrongly_empty(const Items& items);
std::optional<Violation> find_wrongly_full(const Items& items, std::uint64_t capacity);

}  // namespace bhat::contract
