#include <algorithm>

#include "linear/numbering.hpp"

namespace bhat::linear {
namespace {

class WriteTable {
 public:
  WriteTable(const History& history, const std::vector<Value>& values) {
    for_each_operation(history, [&](const Operation& op) {
      if (op.action != Action::write) return;
      writes_.push_back(op);
      last_end_.push_back(std::max(op.end, last_end_.back()));
    });
    // A write has ended once a later one has, so that both searches below can halve.
    for (std::size_t i = writes_.size(); i > 1; --i)
      writes_[i - 2].end = std::min(writes_[i - 2].end, writes_[i - 1].end);
    for (const Value value : values) by_value_.emplace_back(value, std::ssize(by_value_));
    std::ranges::sort(by_value_);
  }

  [[nodiscard]] Value best_for(const Operation& read, bool any_during_a_write) const {
    const Value oldest = count_while([&](const Operation& write) { return precedes(write, read); });
    const Value newest = count_while([&](const Operation& write) { return !precedes(read, write); });
    const bool during_a_write =
        newest > 0 && read.thread != writes_[0].thread && last_end_[newest] >= read.begin;
    if (any_during_a_write && during_a_write) return oldest;

    // The last write of its value that it could have seen, or else the first that it could not.
    const auto after = std::ranges::upper_bound(by_value_, std::pair(read.value, newest));
    if (after != by_value_.begin() && std::prev(after)->first == read.value) return std::prev(after)->second;
    return after != by_value_.end() && after->first == read.value ? after->second : kNotWritten;
  }

 private:
  template <class Condition>
  [[nodiscard]] Value count_while(Condition condition) const {
    return std::ranges::partition_point(writes_, condition) - writes_.begin();
  }

  std::vector<Operation> writes_;
  std::vector<Stamp> last_end_{
      std::numeric_limits<Stamp>::min()};          // Of the writes up to each number, as they were stamped.
  std::vector<std::pair<Value, Value>> by_value_;  // With their numbers.
};

}  // namespace

std::optional<Numbered> number_each_read(const History& history, bool any_during_a_write) {
  std::optional<std::vector<Value>> values = values_in_order(history);
  if (!values) return std::nullopt;
  const WriteTable table(history, *values);
  Numbered numbered{.values = std::move(*values)};
  std::vector<Lane>& lanes = numbered.history.lanes;
  Value written = 0;
  for_each_operation(history, [&](Operation op) {
    if (op.index == 0) lanes.push_back({.thread = op.thread});
    if (op.action == Action::read && pending(op)) return;
    op.value = op.action == Action::write ? ++written : table.best_for(op, any_during_a_write);
    append(lanes.back(), op);
  });
  return numbered;
}

}  // namespace bhat::linear
