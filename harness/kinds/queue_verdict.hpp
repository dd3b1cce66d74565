// How both engines judge a queue.
#pragma once

#include <bhat/detail/abi.hpp>
#include <bhat/verdict.hpp>

namespace bhat::kinds {

QueueContract contract_of(const abi::Queue& queue);

/// By the history's contract. If it breaks that but keeps a weaker one, the sentence says which members would
/// claim that one.
Verdict judge_queue(const History& history);

/// Of a call that returned a count above the one that it was given.
Violation miscount(int thread, bool pushes);

/// For a pass: the contract, and how closely it is checked.
std::string how_it_is_checked(const abi::Queue& queue);
/// What a pass does not show, whatever the engine.
std::vector<std::string> limits_of_the_check(const abi::Queue& queue);

}  // namespace bhat::kinds
