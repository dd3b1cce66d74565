// Results as JSON. results/schemas/ describes every field.
#pragma once

#include <bhat/torture.hpp>
#include <bhat/verdict_json.hpp>

namespace bhat {

inline constexpr int kResultVersion = 1;

Json to_json(const Machine& machine);
Json to_json(const Counter& counter);
Json to_json(const Setting& setting);
Json to_json(const RunResult& result);

/// Throws Error if it is not a setting that can be run.
Setting setting_from_json(const Json& json);

/// `waits`, `never-waits` or `not-probed`.
std::string_view name(const Progress& progress);

}  // namespace bhat
