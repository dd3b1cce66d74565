#include "witness/timeline.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace bhat::witness {
namespace {

// Under a contract, in the words of its sentences.
std::string label_in(const Witness& witness, const Operation& op) {
  if (!witness.contract) return label(op, witness.symbols, witness.model);
  const std::string value = witness.symbols.show(op.value);
  if (op.action == Action::enqueue) return op.value == kNil ? "push → full" : "push " + value;
  return pending(op) ? "pop" : "pop → " + (op.value == kNil ? "empty" : value);
}

}  // namespace

Timeline lay_out(const Witness& witness, std::size_t most) {
  const std::size_t count = std::min(most, witness.operations.size());
  const std::size_t last =
      std::clamp(witness.culprit.value_or(0) + most / 4, count, witness.operations.size());
  const auto shown = std::span(witness.operations).subspan(last - count, count);

  std::vector<Stamp> axis;
  for (const Operation& op : shown) axis.insert(axis.end(), {op.begin, op.end});
  std::ranges::sort(axis);
  axis.erase(std::unique(axis.begin(), axis.end()), axis.end());
  const auto step = [&](Stamp stamp) -> std::size_t {
    return std::ranges::lower_bound(axis, stamp) - axis.begin();
  };

  Timeline timeline{.left_out = witness.operations.size() - count};
  for (const Stamp stamp : axis)
    timeline.stamps.push_back(stamp == kNever ? "never" : witness.symbols.show_stamp(stamp));
  for (const Operation& op : shown) {
    const bool culprit = witness.culprit && &op == &witness.operations[*witness.culprit];
    timeline.bars.push_back({witness.symbols.show(op.thread), label_in(witness, op),
                             timeline.stamps[step(op.begin)], timeline.stamps[step(op.end)], step(op.begin),
                             step(op.end), pending(op), culprit});
  }
  return timeline;
}

std::string possible_values(const Witness& witness) {
  if (!witness.possible) return "";
  std::vector<std::string> values;
  for (const Value value : witness.possible->values) values.push_back(witness.symbols.show(value));
  const bool cut = witness.possible->count > values.size();
  if (cut) values.insert(values.end() - 1, "…");
  return fmt::format("During the marked read, the possible values were b̂ = {{{}}}{}.",
                     fmt::join(values, ", "),
                     cut ? fmt::format(" ({} values)", witness.possible->count) : "");
}

std::string shared_stamps(const Witness& witness) {
  const auto together = [](const Operation& a, const Operation& b) {
    return std::tie(a.thread, a.begin, a.end) == std::tie(b.thread, b.begin, b.end) && a.begin != a.end;
  };
  return std::ranges::adjacent_find(witness.operations, together) == witness.operations.end()
             ? ""
             : "A thread's operations with the same stamps were timed as one burst, and ran in the order "
               "shown.";
}

}  // namespace bhat::witness
