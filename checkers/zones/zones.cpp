#include "zones/zones.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "history/value_index.hpp"
#include "linear/explain.hpp"
#include "witness/shrink.hpp"
#include "zones/clusters.hpp"

namespace bhat::zones {
namespace {

Violation explain_pair(const History& history, Kind kind, const Operation& earlier, const Operation& later,
                       std::vector<Operation> context) {
  context.insert(context.end(), {earlier, later});
  Witness witness = make_witness(history, std::move(context), kind == Kind::future ? earlier : later);
  witness.sentence = linear::conflict_sentence(kind, earlier, later, history.symbols);
  return {kind, std::move(witness)};
}

class Zones {
 public:
  Zones(const History& history, std::vector<Operation> operations)
      : history_(history), ops_(std::move(operations)) {
    std::erase_if(ops_, [](const Operation& op) { return op.action == Action::read && pending(op); });
    std::vector<Value> values;
    for (Index i = 0; i < ops_.size(); ++i) {
      if (ops_[i].action == Action::read) continue;
      fits_ = fits_ && ops_[i].action == Action::write && ops_[i].value != history.initial;
      writes_.push_back(i);
      values.push_back(ops_[i].value);
    }
    index_ = ValueIndex(values);
  }

  [[nodiscard]] bool fits() const { return fits_ && index_.distinct(); }

  // A read that is wrong whatever the others do.
  [[nodiscard]] std::optional<Violation> lone_fault() const {
    for (const Operation& op : ops_) {
      if (op.action != Action::read || op.value == history_.initial) continue;
      const Operation* write = write_of(op.value);
      if (write == nullptr) return linear::explain_unwritten(history_, op);
      if (precedes(op, *write)) return explain_pair(history_, Kind::future, op, *write, {});
    }
    return std::nullopt;
  }

  // The operations of a cycle; none if it holds. Requires that there is no lone fault.
  [[nodiscard]] Indexes cycle() const {
    std::set<Index> involved;
    for (const Edge& edge : find_cycle(cluster())) involved.insert({edge.earlier, edge.later});
    involved.erase(kNobody);
    return {involved.begin(), involved.end()};
  }

  [[nodiscard]] std::vector<Operation> with_their_writes(const Indexes& chosen) const {
    std::set<const Operation*> all;
    for (const Index i : chosen) all.insert({&ops_[i], write_of(ops_[i].value)});
    all.erase(nullptr);
    std::vector<Operation> operations;
    operations.reserve(all.size());
    for (const Operation* op : all) operations.push_back(*op);
    return operations;
  }

 private:
  [[nodiscard]] const Operation* write_of(Value value) const {
    const Index found = index_.find(value);
    return found != kNobody ? &ops_[writes_[found]] : nullptr;
  }

  [[nodiscard]] Clusters cluster() const {
    Clusters clusters{.zones = std::vector<Zone>(writes_.size() + 1), .of = std::vector<Index>(ops_.size())};
    for (Index i = 0; i < ops_.size(); ++i) {
      const Operation& op = ops_[i];
      clusters.of[i] = op.value == history_.initial ? 0 : index_.find(op.value) + 1;
      Zone& zone = clusters.zones[clusters.of[i]];
      if (op.end <= zone.first_end) std::tie(zone.first_end, zone.ends_first) = std::pair(op.end, i);
      if (op.begin >= zone.last_begin) std::tie(zone.last_begin, zone.begins_last) = std::pair(op.begin, i);
    }
    for_each_hidden_order(ops_, [&](Index earlier, Index later) {
      if (clusters.of[earlier] != clusters.of[later]) clusters.in_thread.push_back({earlier, later});
    });
    clusters.zones[0].first_end = std::numeric_limits<Stamp>::min();
    clusters.zones[0].ends_first = kNobody;
    return clusters;
  }

  const History& history_;
  std::vector<Operation> ops_;
  std::vector<Index> writes_;
  ValueIndex index_{{}};
  bool fits_ = true;
};

Violation explain_cycle(const History& history, const std::vector<Operation>& operations) {
  const auto is_write = [](const Operation& op) { return op.action == Action::write; };
  const Operation* last_read = nullptr;
  for (const Operation& read : operations) {
    if (is_write(read)) continue;
    if (last_read == nullptr || read.begin >= last_read->begin) last_read = &read;
    const auto own = std::ranges::find_if(
        operations, [&](const Operation& op) { return is_write(op) && op.value == read.value; });
    for (const Operation& write : operations) {
      const bool newer = is_write(write) && (own == operations.end() || precedes(*own, write));
      if (newer && precedes(write, read)) return explain_pair(history, Kind::stale, write, read, operations);
    }
  }
  std::set<Value> values;
  for (const Operation& op : operations) values.insert(op.value);
  std::vector<std::string> shown;
  for (auto value = values.begin(); value != values.end() && shown.size() < 6; ++value)
    shown.push_back(history.symbols.show(*value));
  Witness witness = make_witness(history, operations, *last_read);
  witness.sentence = fmt::format("No order of the values {}{} suits all of these operations.",
                                 fmt::join(shown, ", "), values.size() > shown.size() ? ", …" : "");
  return {Kind::not_linearizable, std::move(witness)};
}

}  // namespace

std::optional<Verdict> check(const History& history) {
  const Zones zones(history, flatten(history));
  if (!zones.fits()) return std::nullopt;
  if (auto fault = zones.lone_fault()) return Verdict::violated(std::move(*fault));
  const Indexes cycle = zones.cycle();
  if (cycle.empty()) return Verdict::holds();

  const auto fails = [&](const Indexes& chosen) {
    return !Zones(history, zones.with_their_writes(chosen)).cycle().empty();
  };
  return Verdict::violated(explain_cycle(history, zones.with_their_writes(shrink(cycle, fails))));
}

}  // namespace bhat::zones
