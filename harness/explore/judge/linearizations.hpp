#pragma once

#include <map>
#include <set>
#include <unordered_map>

#include "explore/judge/workload.hpp"

namespace bhat::exploration {

/// Each state that a model may be in, with what the calls under way would have returned if they have taken
/// effect already. Each such set is kept once, and known by its number. It takes a call's return to be its
/// end, and the model not to see results.
class Linearizations final : public HistorySummary {
 public:
  Linearizations(std::unique_ptr<recording::SequentialModel> model, State initial)
      : model_(std::move(model)) {
    number_of({{std::move(initial), {}}});
  }

  bool give_result(const PerThread<CallCounts>& counts, const PerThread<const abi::Op*>& underway, int thread,
                   Word result) override;
  void keep(Snapshot& snapshot) override { snapshot.keep(set_); }

 private:
  struct Way {
    State state;
    PerThread<std::optional<Word>> results;
    auto operator<=>(const Way&) const = default;
  };
  using Ways = std::set<Way>;

  void extend(Way way, const PerThread<const abi::Op*>& underway, int thread, Word result, Ways& ways);
  std::uint64_t number_of(Ways ways);

  std::unique_ptr<recording::SequentialModel> model_;
  std::uint64_t set_ = 0;
  std::map<Ways, std::uint64_t> numbers_;
  std::vector<const Ways*> sets_;
  std::unordered_map<std::uint64_t, std::uint64_t> known_steps_;
};

}  // namespace bhat::exploration
