// Which scripts are explored, and in what order.
#pragma once

#include <bhat/explore.hpp>

#include "basics/random.hpp"
#include "explore/judge/workload.hpp"

namespace bhat::exploration {

/// The scripts of one size: one for each payload, or for each variant.
using ScriptSet = std::vector<Script>;

struct SearchPlan {
  std::vector<ScriptSet> needed;   ///< For a pass. Small ones come first, since they give small witnesses.
  std::vector<ScriptSet> further;  ///< As time allows.
};

/// Throws Error if the bounds are of the other sort of subject.
SearchPlan plan_for(const abi::Subject& subject, const ExploreOptions& options);

/// Larger than can be exhausted.
Script random_script(const abi::Subject& subject, Random& random);

}  // namespace bhat::exploration
