#pragma once

#include <bhat/internal/campaign/record.hpp>

namespace bhat::campaign {

using Harvest = Results;
inline constexpr auto& harvest_run = results_of_run;
inline constexpr auto& harvest_exploration = results_of_exploration;
inline constexpr auto& add_casualty = add_lost_subject;

}  // namespace bhat::campaign
