#pragma once

#include <algorithm>
#include <set>
#include <unordered_map>

#include "explore/judge/numbering.hpp"
#include "explore/judge/workload.hpp"

namespace bhat::exploration {

/// Each state that a model may be in, with what the calls under way would have returned if they have taken
/// effect already. The fewer there are, the stricter it is. It takes a call's return to be its end, and the
/// model not to see results.
class Linearizations final : public HistorySummary {
 public:
  Linearizations(std::unique_ptr<recording::SequentialModel> model, State initial)
      : model_(std::move(model)) {
    sets_.number_of({{std::move(initial), {}}});
  }

  bool give_result(const PerThread<CallCounts>& counts, const PerThread<const abi::Op*>& underway, int thread,
                   Word result) override;
  [[nodiscard]] Strictness strictness() const override { return set_; }
  [[nodiscard]] bool is_as_strict(Strictness one, Strictness other) const override {
    return std::ranges::includes(sets_[other], sets_[one]);
  }
  void keep_strictness(Snapshot& snapshot) override { snapshot.keep(set_); }

 private:
  struct Way {
    State state;
    PerThread<std::optional<Word>> results;
    auto operator<=>(const Way&) const = default;
  };
  using Ways = std::set<Way>;

  void extend(Way way, const PerThread<const abi::Op*>& underway, int thread, Word result, Ways& ways);

  std::unique_ptr<recording::SequentialModel> model_;
  Strictness set_ = 0;
  Numbering<Ways> sets_;
  std::unordered_map<std::uint64_t, Strictness> known_steps_;
};

}  // namespace bhat::exploration
