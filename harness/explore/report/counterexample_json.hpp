// The part of a result's `failure` that a replay needs.
#pragma once

#include "explore/search/explorer.hpp"

namespace bhat::exploration {

Json to_json(const Counterexample& example, const SubjectKind& kind);
Counterexample counterexample_from_json(const Json& failure);

}  // namespace bhat::exploration
