#include "linear/numbering.hpp"

#include <algorithm>
#include <unordered_map>

namespace bhat::linear {
namespace {

// Finds a value's number. Most writers count up, which needs no table.
class Index {
 public:
  explicit Index(const std::vector<Value>& values)
      : values_(values), rises_(std::ranges::adjacent_find(values, std::greater_equal{}) == values.end()) {
    if (rises_) return;
    table_.reserve(values.size());
    for (const Value value : values) table_.try_emplace(value, static_cast<Value>(table_.size()));
  }

  [[nodiscard]] bool distinct() const { return rises_ || table_.size() == values_.size(); }

  Value number(Value value) {
    if (values_[hint_] == value) return hint_;
    if (hint_ + 1 < std::ssize(values_) && values_[hint_ + 1] == value) return ++hint_;
    const Value found = search(value);
    if (found != kNotWritten) hint_ = found;
    return found;
  }

 private:
  [[nodiscard]] Value search(Value value) const {
    if (rises_) {
      const auto at = std::ranges::lower_bound(values_, value);
      return at != values_.end() && *at == value ? at - values_.begin() : kNotWritten;
    }
    const auto at = table_.find(value);
    return at != table_.end() ? at->second : kNotWritten;
  }

  const std::vector<Value>& values_;
  bool rises_;
  std::unordered_map<Value, Value> table_;
  Value hint_ = 0;
};

Lane number_lane(const Lane& lane, Index& index) {
  Lane numbered{.thread = lane.thread};
  numbered.bursts.reserve(lane.bursts.size());
  numbered.values.reserve(lane.values.size());
  const Value* values = lane.values.data();
  for (const Burst& burst : lane.bursts) {
    if (burst.action == Action::write || burst.end != kNever) {
      numbered.bursts.push_back(burst);
      for (const Value value : std::span(values, burst.size)) numbered.values.push_back(index.number(value));
    }
    values += burst.size;
  }
  return numbered;
}

}  // namespace

std::optional<std::vector<Value>> values_in_order(const History& history) {
  std::vector<Value> values{history.initial};
  std::optional<Operation> last_write;
  bool ordered = true;
  for_each_operation(history, [&](const Operation& op) {
    // A write that never returned is not ordered before what its thread does next.
    if (last_write && last_write->thread == op.thread && pending(*last_write)) ordered = false;
    if (op.action == Action::read) return;
    if (op.action != Action::write || (last_write && last_write->thread != op.thread)) ordered = false;
    last_write = op;
    values.push_back(op.value);
  });
  return ordered ? std::optional(std::move(values)) : std::nullopt;
}

std::optional<Numbered> number_writes(const History& history) {
  std::optional<std::vector<Value>> values = values_in_order(history);
  if (!values) return std::nullopt;
  Numbered numbered{.values = std::move(*values)};
  Index index(numbered.values);
  if (!index.distinct()) return std::nullopt;
  for (const Lane& lane : history.lanes) numbered.history.lanes.push_back(number_lane(lane, index));
  return numbered;
}

}  // namespace bhat::linear
