#pragma once

#include "contract/items.hpp"

namespace bhat::contract {

/// Two values that came out in an order which the contract forbids.
std::optional<Violation> find_overtaking(const Items& items, const QueueContract& contract);

}  // namespace bhat::contract
