#pragma once

#include "explore/kinds/subject_kind.hpp"
#include "explore/report/debug_info.hpp"
#include "explore/search/explorer.hpp"

namespace bhat::exploration {

/// For each atomic access and fence that `explorer` has met, and each model: the weakest order with which
/// `script_sets` still hold, and a counterexample for the next weaker. An order that holds only by an
/// approximation does not count. The subject must hold as it is. Null if the time ran out.
Json find_needed_orders(Explorer& explorer, const DebugInfo& debug, std::span<const ScriptSet> script_sets,
                        std::span<const Rules> models, const GoOn& go_on);

}  // namespace bhat::exploration
