#include "history/ties.hpp"

#include <algorithm>

#include "basics/sort_runs.hpp"

namespace bhat {

bool hides_order(std::span<const Operation> ops) {
  bool hidden = false;
  for_each_hidden_order(ops, [&](Index /*earlier*/, Index /*later*/) { hidden = true; });
  return hidden;
}

std::optional<std::vector<Operation>> with_ties_broken(std::span<const Operation> ops) {
  // A stamp, and a place among the events at that stamp. Each operation has its begin, then its end.
  std::vector<std::pair<Stamp, Index>> moments;
  moments.reserve(2 * ops.size());
  for (const Operation& op : ops) moments.insert(moments.end(), {{op.begin, 0}, {op.end, kNobody}});
  bool overlap = false;
  for_each_hidden_order(ops, [&](Index earlier, Index later) {
    overlap = overlap || ops[earlier].end > ops[later].begin;
    const Index place = ops[earlier].begin == ops[later].begin ? moments[2 * earlier].second : 0;
    moments[2 * earlier + 1].second = place;
    moments[2 * later].second = place + 1;
  });
  if (overlap) return std::nullopt;

  auto sorted = moments;
  sort_runs(sorted, std::identity());
  const auto rank = [&](std::size_t at) {
    return std::ranges::lower_bound(sorted, moments[at]) - sorted.begin();
  };
  std::vector<Operation> broken(ops.begin(), ops.end());
  for (std::size_t i = 0; i < ops.size(); ++i) {
    broken[i].begin = rank(2 * i);
    if (!pending(ops[i])) broken[i].end = rank(2 * i + 1);
  }
  return broken;
}

}  // namespace bhat
