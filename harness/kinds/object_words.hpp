// What both engines say of an object that has a workload of its own.
#pragma once

namespace bhat::kinds {

inline constexpr const char* kItsOwnModel =
    "the object itself, run alone; so a fault that needs no second thread is not seen";

}  // namespace bhat::kinds
