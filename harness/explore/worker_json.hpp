// What workers tell the process that forked them. Addresses mean the same in both, so they go as they are.
#pragma once

#include <bhat/verdict_json.hpp>

#include "explore/search/explorer.hpp"

namespace bhat::exploration {

/// How a search went, or a worker's random schedules under one model.
struct Finding : Explored {
  std::optional<Unmodelled> unmodelled;
  std::uint64_t walks = 0;  ///< That held.
  double seconds = 0;

  [[nodiscard]] bool ends_the_exploration() const { return counterexample || unmodelled; }
};

Json to_json(const Finding& finding, const SubjectKind& kind);
Finding finding_from_json(const Json& json);

Json to_json(const Met& met);
Met met_from_json(const Json& json);

}  // namespace bhat::exploration
