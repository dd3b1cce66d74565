// The pattern that fills a new block is called what it is, not shown as a number.
#pragma once

#include <bhat/verdict_json.hpp>

#include "explore/memory/trace.hpp"

namespace bhat::exploration {

/// Whether what it saw begins with the pattern.
bool reads_uninitialised(const Event& event);

/// Replaces the pattern as a number, in every value and text of `json`.
void name_uninitialised(Json& json);

}  // namespace bhat::exploration
