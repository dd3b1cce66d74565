#pragma once

#include <bhat/explore.hpp>

#include "explore/runtime/subject_library.hpp"

namespace bhat::exploration {

/// All of `explore`, in this process, which is fit for nothing else afterwards.
Json run_exploration(const Library& library, const ExploreOptions& options);

}  // namespace bhat::exploration
