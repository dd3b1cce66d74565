#pragma once

#include <bhat/campaign/record.hpp>
#include <bhat/internal/campaign/run_cells.hpp>

namespace bhat::campaign {

struct Delivery {
  Harvest harvest;
  Json result;
  std::optional<History> history;
};

using Perform = std::function<Delivery(const Job& job)>;

inline void conduct(const Plan& plan, Record& record, const Folder& folder, const Perform& perform,
                    const Observer& observer) {
  const RunCell run_cell = [&](const Job& job) {
    auto [harvest, result, history] = perform(job);
    return CellResult{std::move(harvest), std::move(result), std::move(history)};
  };
  run_cells(plan, record, folder, run_cell, observer);
}

}  // namespace bhat::campaign
