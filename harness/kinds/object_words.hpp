// What both engines say of an object that has a workload of its own.
#pragma once

#include <bhat/tally.hpp>

namespace bhat::kinds {

inline constexpr const char* kItsOwnModel =
    "the object itself, run alone; so a fault that needs no second thread is not seen";

/// A model that lets calls fail is content with an object whose calls all do, and with a lock that only one
/// thread ever gets. Empty unless that is so.
std::string why_too_little_succeeded(const Answers& answers, bool is_a_lock);

}  // namespace bhat::kinds
